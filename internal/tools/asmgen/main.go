// Command asmgen writes the model's amd64 assembly. It is a module of its own so
// that importers of Perigee do not depend on avo.
//
// Usage: asmgen checksum|sdnv FILE
package main

import (
	"fmt"
	"os"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
)

var packages = map[string]func(){"checksum": checksum, "sdnv": sdnv}

func main() {
	if len(os.Args) != 3 || packages[os.Args[1]] == nil {
		fmt.Fprintln(os.Stderr, "usage: asmgen checksum|sdnv FILE")
		os.Exit(2)
	}
	if err := write(os.Args[2], packages[os.Args[1]]); err != nil {
		fmt.Fprintln(os.Stderr, "asmgen:", err)
		os.Exit(1)
	}
}

func write(path string, emit func()) error {
	code = build.NewContext()
	code.ConstraintExpr("!purego")
	emit()
	file, err := code.Result()
	if err != nil {
		return err
	}
	if err := pass.Compile.Execute(file); err != nil {
		return err
	}
	text, err := printer.NewGoAsm(printer.Config{Name: "internal/tools/asmgen"}).Print(file)
	if err != nil {
		return err
	}
	return os.WriteFile(path, text, 0o666)
}

// code collects the instructions of the file being written.
var code *build.Context
