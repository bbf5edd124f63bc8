# yaml-language-server: $schema=../config.schema.json
# Git: topic branches move through seen and next to master, and git-gui has its own maintainer.

list:
  address: git@vger.kernel.org
  name: Git mailing list
  archive: https://lore.kernel.org/git/

sender:
  address: gadget@example.org # Replace this with your bot's mailbox.

main-branch: master

mail:
  max-bytes: 100000
  never-cc: [gitster@pobox.com] # The maintainer reads the list.

upstream:
  repository: git/git
  branches: [seen, next, master, maint]
  closing: [master, maint]
  topics: gitster/git
  status-mail:
    from: gitster@pobox.com
    subject: What's cooking in git.git

routes:
  - base: git-gui/*
    subject-prefix: git-gui
    cc: Johannes Sixt <j6t@kdbg.org>
    upstream:
      repository: j6t/git-gui
      branches: [master]
      closing: [master]

sync:
  - from: git/git
    branches: [master, maint, next, seen, todo]
    tags: true
  - from: gitster/git
    branches: ["??/*", "maint-*"]
  - from: j6t/git-gui
    prefix: git-gui/
