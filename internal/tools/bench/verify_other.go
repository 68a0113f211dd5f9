//go:build !linux

package main

import "errors"

func verifyRows(func(row)) error { return errors.New("the simulators need Linux") }

func cocotbRow(report func(row)) error { return verifyRows(report) }
