// Bench measures workspaced beside its peers and its earlier releases, on this machine and one PostgreSQL.
// Run it with `make bench`. To add a row, write a file like work_paging.go, whose init calls register.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// maxConnections leaves pgbench's clients room in PostgreSQL beside the servers' pools.
const maxConnections = 256

var allSections = append(sectionNames[:], "soak")

type options struct {
	binary, peers, node  string
	only, skip           *regexp.Regexp
	sections             []string // empty for all
	list, noNode         bool
	rounds               int
	round, warmUp, probe time.Duration
	connections          []int
	soak                 time.Duration
}

func main() {
	o := options{connections: []int{2, 4, 8, 16, 32, 64, 128}}
	flag.StringVar(&o.binary, "binary", "./workspaced", "the `program` to measure")
	flag.StringVar(&o.node, "node", "node", "the `program` that runs the peers, Node 22.18 or later")
	flag.StringVar(&o.peers, "peers", "internal/bench/peers", "the peers' npm `folder`, installed")
	flag.BoolVar(&o.list, "list", false, "print the names of the selected rows, and run nothing")
	flag.IntVar(&o.rounds, "rounds", 5, "rounds for each side of a row")
	flag.DurationVar(&o.round, "round", 5*time.Second, "length of a round; pgbench rounds it up to whole seconds")
	flag.DurationVar(&o.warmUp, "warm-up", 10*time.Second, "unmeasured load, once for each side")
	flag.DurationVar(&o.probe, "probe", time.Second, "how long a side tries each number of connections")
	flag.DurationVar(&o.soak, "soak", 10*time.Minute, "length of the mixed load that watches memory; 0 leaves it out")
	flag.Func("connections", "the `numbers` of connections that each side tries (default 2,4,8,16,32,64,128)", func(list string) (err error) {
		o.connections, err = parseConnections(list)
		return err
	})
	flag.BoolVar(&o.noNode, "no-node", false, "leave out the rows beside Better Auth and PostGraphile")
	flag.Func("sections", "run only the sections with these `names`: "+strings.Join(allSections, ","), func(list string) (err error) {
		o.sections, err = parseSections(list)
		return err
	})
	flag.Func("only", "run only the rows whose names match this `pattern`; the mixed load is named soak", setPattern(&o.only))
	flag.Func("skip", "leave out the rows whose names match this `pattern`", setPattern(&o.skip))
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, o)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "\nbench:", err)
		os.Exit(1)
	}
}

func setPattern(pattern **regexp.Regexp) func(string) error {
	return func(text string) (err error) {
		*pattern, err = regexp.Compile(text)
		return err
	}
}

func parseConnections(list string) (counts []int, err error) {
	for text := range strings.SplitSeq(list, ",") {
		count, err := strconv.Atoi(text)
		if err != nil || count < 1 || count > maxConnections {
			return nil, fmt.Errorf("give numbers from 1 to %d, such as 4,16,64", maxConnections)
		}
		counts = append(counts, count)
	}
	slices.Sort(counts)
	return slices.Compact(counts), nil
}

func parseSections(list string) ([]string, error) {
	names := strings.Split(list, ",")
	for _, name := range names {
		if !slices.Contains(allSections, name) {
			return nil, fmt.Errorf("%q is none of %s", name, strings.Join(allSections, ", "))
		}
	}
	return names, nil
}

func (o options) selectedRows() (rows []row) {
	for section, candidates := range sections {
		for _, r := range candidates {
			peer, mayBePeer := r.(interface{ needsNode() bool })
			if leftOut := o.noNode && mayBePeer && peer.needsNode(); !leftOut && o.selects(sectionNames[section], r.title()) {
				rows = append(rows, r)
			}
		}
	}
	return rows
}

func (o options) selects(section, name string) bool {
	return (len(o.sections) == 0 || slices.Contains(o.sections, section)) &&
		(o.only == nil || o.only.MatchString(name)) && (o.skip == nil || !o.skip.MatchString(name))
}

func run(ctx context.Context, o options) error {
	rows := o.selectedRows()
	withSoak := o.soak > 0 && o.selects("soak", "soak")
	switch {
	case o.rounds < 1 || o.round < time.Second || o.warmUp <= 0 || o.probe <= 0:
		return errors.New("-rounds must be at least 1, -round at least 1s, and -warm-up and -probe above 0")
	case len(rows) == 0 && !withSoak:
		return errors.New("these flags leave no row: -list alone names them all")
	case o.list:
		for _, r := range rows {
			fmt.Println(r.title())
		}
		return nil
	}
	stage, err := newStage(ctx, o)
	if err != nil {
		return err
	}
	defer stage.close()

	fmt.Printf("%d cores, %s, %s; %d rounds of %s for each side, after %s of warming up and %s at each of %v connections\n",
		runtime.NumCPU(), runtime.Version(), stage.postgresVersion, o.rounds, o.round, o.warmUp, o.probe, o.connections)
	if err := report(ctx, stage, rows); err != nil || !withSoak {
		return err
	}
	return soak(ctx, stage)
}
