package main

import (
	"fmt"
	"strings"
)

const listFolder = "hdl/lists"

func fileList(d design) string {
	var text strings.Builder
	text.WriteString("// Code generated from the RTL by \"go generate ./...\". DO NOT EDIT.\n")
	fmt.Fprintf(&text, "// The top module is %s. Paths are relative to this file.\n", d.top)
	for _, file := range d.files {
		fmt.Fprintf(&text, "../%s\n", file)
	}
	return text.String()
}
