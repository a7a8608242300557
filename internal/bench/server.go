package main

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"time"

	"workspaced/internal/devmode/database"
)

const (
	startTimeout = 2 * time.Minute
	megabyte     = 1_000_000
)

// server is a child process that listens on loopback.
type server struct {
	addr          string
	pid           int
	postmasterPID int
	database      string // empty for a peer
	ours          bool   // whether it is the binary that is being measured
}

// start runs a server with only the given settings, and waits until it listens. Its log goes to a file, as in production.
func (s *stage) start(ctx context.Context, name string, command []string, env ...string) (*server, error) {
	port, err := database.FreePort()
	if err != nil {
		return nil, err
	}
	addr := net.JoinHostPort("127.0.0.1", strconv.Itoa(port))
	log, err := os.Create(filepath.Join(s.dir, name+".log"))
	if err != nil {
		return nil, err
	}
	defer log.Close()

	cmd := exec.Command(command[0], command[1:]...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(env, "LISTEN_ADDR="+addr, "PORT="+strconv.Itoa(port)), log, log
	if err := cmd.Start(); err != nil {
		return nil, fmt.Errorf("start %s (`make bench` builds and installs it): %w", name, err)
	}
	exited := make(chan struct{})
	go func() { _ = cmd.Wait(); close(exited) }()
	s.onClose(func() { _ = cmd.Process.Signal(syscall.SIGTERM); <-exited })

	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	for {
		if conn, err := net.Dial("tcp", addr); err == nil {
			return &server{addr: addr, pid: cmd.Process.Pid, postmasterPID: s.postmasterPID}, conn.Close()
		}
		select {
		case <-time.After(100 * time.Millisecond):
			continue
		case <-exited:
		case <-ctx.Done():
		}
		output, _ := os.ReadFile(log.Name())
		return nil, fmt.Errorf("%s did not start:\n%s", name, output)
	}
}

// residentBytes is 0 where there is no /proc.
func (s *server) residentBytes() int {
	statm, _ := os.ReadFile(fmt.Sprintf("/proc/%d/statm", s.pid))
	var size, pages int
	_, _ = fmt.Sscan(string(statm), &size, &pages)
	return pages * os.Getpagesize()
}

// watchMemory samples our server's resident memory until the returned function is called, which gives the peak.
func (s *server) watchMemory() (stop func() int) {
	if !s.ours {
		return func() int { return 0 }
	}
	result := make(chan int)
	go func() {
		for peak := 0; ; {
			peak = max(peak, s.residentBytes())
			select {
			case result <- peak:
				return
			case <-time.After(100 * time.Millisecond):
			}
		}
	}()
	return func() int { return <-result }
}
