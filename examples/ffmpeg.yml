# yaml-language-server: $schema=../config.schema.json
# FFmpeg: developers apply patches straight to master, in a repository that is not on GitHub.

list:
  address: ffmpeg-devel@ffmpeg.org
  name: FFmpeg development list
  archive: https://master.gitmailbox.com/ffmpegdev/

sender:
  address: gadget@example.org # Replace this with your bot's mailbox, subscribed to the list.

main-branch: master

mail:
  patch-list: series
  cc-repliers: false

# With no `upstream.repository`, patches are looked for in the mirror, which `sync` keeps current.
upstream:
  branches: [master]
  closing: [master]

sync:
  - from: https://git.ffmpeg.org/ffmpeg.git
    branches: [master, release/*]
    tags: true
