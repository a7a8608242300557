//go:build !linux

package budget

import "net"

func limitUnsentBytes(net.Listener) {}
