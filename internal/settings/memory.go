package settings

import (
	"fmt"
	"strconv"

	"workspaced/internal/budget"
)

const maxMemoryMiB = 1 << 20

// Memory is what one replica may use, in MiB. Zero is the default.
type Memory int

// UnmarshalText reads MEMORY_MB.
func (m *Memory) UnmarshalText(text []byte) error {
	size, err := strconv.Atoi(string(text))
	if err != nil || size < budget.DefaultMiB || size > maxMemoryMiB {
		return fmt.Errorf("MEMORY_MB: expected a whole number of MiB from %d to %d, not %q", budget.DefaultMiB, maxMemoryMiB, text)
	}
	*m = Memory(size)
	return nil
}
