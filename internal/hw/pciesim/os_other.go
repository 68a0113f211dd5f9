//go:build !unix

package pciesim

import (
	"errors"
	"fmt"
	"os"
)

var errNeedsPOSIX = fmt.Errorf("%w: simulation needs Linux, macOS or WSL", errors.ErrUnsupported)

func anonymousFile() (*os.File, error) { return nil, errNeedsPOSIX }

func mapShared(*os.File, int) ([]byte, error) { return nil, errNeedsPOSIX }

func unmap([]byte) error { return errNeedsPOSIX }
