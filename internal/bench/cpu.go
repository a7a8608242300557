package main

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Linux reports processor time in hundredths of a second, whatever its own timer's rate.
const clockTick = 10 * time.Millisecond

// cpuTime is user and system time together. It leaves the load's own out, and is 0 where there is no /proc.
type cpuTime struct{ server, postgres time.Duration }

// watchCPU returns a function that gives the time used since. A server's ID of 0 means that there is none.
func watchCPU(serverPID, postmasterPID int) (stop func() cpuTime) {
	read := func() cpuTime { return cpuTime{readProcess(serverPID).own, familyCPU(postmasterPID)} }
	start := read()
	return func() cpuTime {
		end := read()
		return cpuTime{end.server - start.server, end.postgres - start.postgres}
	}
}

// familyCPU sums a process and its children, also those that have ended.
func familyCPU(pid int) time.Duration {
	if pid == 0 {
		return 0
	}
	for {
		parent := readProcess(pid)
		total := parent.own + parent.ofEndedChildren
		for _, child := range childrenOf(pid) {
			total += child.own
		}
		// A child that ended during the walk may have been missed.
		if readProcess(pid).ofEndedChildren == parent.ofEndedChildren {
			return total
		}
	}
}

func childrenOf(pid int) map[int]process {
	children := map[int]process{}
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		if id, err := strconv.Atoi(entry.Name()); err == nil {
			if p := readProcess(id); p.parent == pid {
				children[id] = p
			}
		}
	}
	return children
}

// watchDatabaseCPU returns a function that gives the time used since by the processes connected to one database.
// It misses any that have ended meanwhile.
func watchDatabaseCPU(postmasterPID int, database string) (stop func() time.Duration) {
	if postmasterPID == 0 || database == "" {
		return func() time.Duration { return 0 }
	}
	start := childrenOf(postmasterPID)
	return func() (used time.Duration) {
		for pid, child := range childrenOf(postmasterPID) {
			// Such a process is titled "postgres: USER DATABASE HOST ACTIVITY".
			title, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid))
			if slices.Index(strings.Fields(string(title)), database) == 2 {
				used += child.own - start[pid].own
			}
		}
		return used
	}
}

type process struct {
	parent               int
	own, ofEndedChildren time.Duration
}

// readProcess is empty for a process that does not exist.
func readProcess(pid int) process {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	// The second field is the program's name in brackets, and may hold spaces.
	fields := strings.Fields(string(stat)[strings.LastIndexByte(string(stat), ')')+1:])
	field := func(numberInManual int) (value int) {
		if i := numberInManual - 3; i < len(fields) {
			value, _ = strconv.Atoi(fields[i])
		}
		return value
	}
	const ppid, utime, stime, cutime, cstime = 4, 14, 15, 16, 17
	return process{
		parent:          field(ppid),
		own:             time.Duration(field(utime)+field(stime)) * clockTick,
		ofEndedChildren: time.Duration(field(cutime)+field(cstime)) * clockTick,
	}
}
