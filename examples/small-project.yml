# yaml-language-server: $schema=../config.schema.json
# A project with one branch, whose maintainer applies patches and pushes them to this repository.

list:
  address: devel@lists.example.org
  archive: https://inbox.example.org/devel/

sender:
  address: gadget@example.org

main-branch: main
