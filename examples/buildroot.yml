# yaml-language-server: $schema=../config.schema.json
# Buildroot: recipients come from DEVELOPERS, fixes go to release branches, and Patchwork holds the
# state of each patch. Based on docs/manual/contribute.adoc in Buildroot's tree.

list:
  address: buildroot@buildroot.org
  name: Buildroot mailing list
  archive: https://lore.kernel.org/buildroot/

sender:
  address: gadget@example.org # Replace this with your bot's mailbox, subscribed to the list.

main-branch: master

mail:
  # Gives [PATCH 2025.02.x] for a release branch, and [PATCH] for master.
  subject-prefix: PATCH {base}

maintainers:
  file: DEVELOPERS

patchwork:
  url: https://patchwork.ozlabs.org
  project: buildroot

# The levels and limits are those that init learns from Buildroot's history.
lint:
  capital-after-area: warn
  link-only-body: warn # A version bump often only links the release notes.
  max-subject-columns: 100
  max-columns: 100

upstream:
  branches: [master, next]
  closing: [master, next]
  release-branches: ["*.x"]

sync:
  - from: https://gitlab.com/buildroot.org/buildroot.git
    branches: [master, next, "*.x"]
    tags: true
