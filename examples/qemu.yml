# yaml-language-server: $schema=../config.schema.json
# QEMU: every version starts a new thread, and patches reach master through the maintainers' own
# trees. Based on docs/devel/submitting-a-patch.rst and stable-process.rst in QEMU's tree.

list:
  address: qemu-devel@nongnu.org
  name: QEMU development list
  archive: https://lore.kernel.org/qemu-devel/

sender:
  address: gadget@example.org # Replace this with your bot's mailbox. A moderator holds its first mail.

main-branch: master

mail:
  threading: none

maintainers:
  file: MAINTAINERS

lint:
  capital-after-area: off # The guide allows both cases.

routes:
  - base: stable-*
    cc: qemu-stable@nongnu.org

upstream:
  release-branches: [stable-*]

sync:
  - from: https://gitlab.com/qemu-project/qemu.git
    branches: [master, stable-*]
    tags: true
