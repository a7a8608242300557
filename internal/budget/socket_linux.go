package budget

import (
	"net"
	"syscall"
)

// limitUnsentBytes keeps the kernel from queueing megabytes for each client that does not read, which would count against
// a container's memory. Connections inherit the option. Without it a server still works, so errors are ignored.
func limitUnsentBytes(listener net.Listener) {
	const tcpNotSentLowWater, maxUnsentBytes = 25, 64 * kib // TCP_NOTSENT_LOWAT, which package syscall lacks
	socket, ok := listener.(syscall.Conn)
	if !ok {
		return
	}
	if raw, err := socket.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) {
			_ = syscall.SetsockoptInt(int(fd), syscall.IPPROTO_TCP, tcpNotSentLowWater, maxUnsentBytes)
		})
	}
}
