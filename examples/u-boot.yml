# yaml-language-server: $schema=../config.schema.json
# U-Boot: most boards have a MAINTAINERS file of their own, and Patchwork shows which custodian has
# a patch. Based on doc/develop/sending_patches.rst in U-Boot's tree.

list:
  address: u-boot@lists.u-boot-project.org
  name: U-Boot mailing list
  archive: https://lore.kernel.org/u-boot/

sender:
  address: gadget@example.org # Replace this with your bot's mailbox, subscribed to the list.

main-branch: main

mail:
  max-bytes: 100000 # The list's limit.

maintainers:
  file: "**/MAINTAINERS"

patchwork:
  url: https://patchwork.ozlabs.org
  project: uboot

# The levels and limits are those that init learns from U-Boot's history.
lint:
  capital-after-area: off
  max-subject-columns: 120
  max-columns: 100

# From the second release candidate on, new features go to next.
upstream:
  branches: [main, next]
  closing: [main, next]

sync:
  - from: https://git.u-boot-project.org/u-boot/u-boot.git
    branches: [main, next]
    tags: true
