package compat

import (
	"fmt"
	"regexp"
	"strings"
)

var (
	dpiScope    = regexp.MustCompile(`(?m)^\s*(package|class) (\w+)`)
	dpiType     = regexp.MustCompile(`(?m)^\s*typedef [^;]*?(\w+)(?:\[[^\]]*\])?;`)
	dpiFunction = regexp.MustCompile(`(?m)^\s*((?:import "DPI-C" )?function [^(]*?(\w+))\(([^)]*)\)`) // and not a local one
)

// dpiSurface reads the SystemVerilog package that declares the DPI-C library's functions.
func dpiSurface(source string) surface {
	s := surface{}
	for _, match := range dpiScope.FindAllStringSubmatch(source, -1) {
		s[match[1]+" "+match[2]] = fact{}
	}
	for _, match := range dpiType.FindAllStringSubmatch(source, -1) {
		s["type "+match[1]] = fact{Value: oneLine(match[0])}
	}
	for _, match := range dpiFunction.FindAllStringSubmatch(source, -1) {
		head, function, arguments := match[1], "function "+match[2], match[3]
		s[function] = fact{Value: oneLine(head)}
		for i, argument := range strings.FieldsFunc(arguments, func(r rune) bool { return r == ',' }) {
			s[fmt.Sprintf("argument %d of %s", i+1, function)] = fact{
				Value: oneLine(argument), Required: !strings.Contains(argument, "="), Owner: function,
			}
		}
	}
	return s
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
