name: devt copies both ports to uart1
sources: [devt.c]
steps:
  - expect: { text: 'timeout count:1', within: 600ms }
  - device: { name: uart2, openFlags: [OPEN, INT_RX], refCount: 1 }
  - send: { port: usart2, text: from the second port }
  - expect: { text: from the second port, within: 50ms }
  - send: { port: usart1, text: from the first port }
  - expect: { text: from the first port, within: 50ms }
  - expect: { text: 'timeout count:2', within: 600ms }
