name: loop0 gives back what was written
sources: [char_device.c]
steps:
  - expect: 'loop0 gave back: ready'
  - type: "loop_test hello\r"
  - expect: 'loop0 gave back: hello'
  - call: { device: loop0, operation: open }
  - device: { name: loop0, type: Char, flags: [ACTIVATED], refCount: 1 }
  - call: { device: loop0, operation: write, text: abc, returns: 3 }
  - call: { device: loop0, operation: read, size: 8, text: abc }
  - call: { device: loop0, operation: close, returns: 0 }
