# yaml-language-server: $schema=../config.schema.json
# Linux networking: new code goes to the tree net-next and fixes go to the tree net, and the subject
# says which. Based on Documentation/process/maintainer-netdev.rst in Linux's tree.

list:
  address: netdev@vger.kernel.org
  name: netdev mailing list
  archive: https://lore.kernel.org/netdev/

sender:
  address: gadget@example.org # Replace this with your bot's mailbox.

# In the mirror, main is net-next's branch and net/main is net's.
main-branch: main

mail:
  subject-prefix: PATCH net-next
  threading: none
  min-hours-between-versions: 24

maintainers:
  file: MAINTAINERS

patchwork:
  url: https://patchwork.kernel.org
  project: netdevbpf

lint:
  max-commits: 15
  capital-after-area: off

routes:
  - base: net/main
    subject-prefix: PATCH net
    upstream:
      branches: [net/main]
      closing: [net/main]

sync:
  - from: https://git.kernel.org/pub/scm/linux/kernel/git/netdev/net-next.git
    branches: [main]
  - from: https://git.kernel.org/pub/scm/linux/kernel/git/netdev/net.git
    branches: [main]
    prefix: net/
