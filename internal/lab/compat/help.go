package compat

import (
	"regexp"
	"strings"
)

var (
	commandLine = regexp.MustCompile(`^  ([\w-]+) `)
	flagLine    = regexp.MustCompile(`^  (?:(-\w), |    )(--[\w-]+)( \S)?`)
)

// help is what a command's --help says that it has.
type help struct {
	subcommands []string
	flags       []flag
}

type flag struct {
	name, shorthand string // with their dashes
	takesValue      bool
}

func parseHelp(page string) (h help) {
	var heading string
	for line := range strings.Lines(page) {
		if !strings.HasPrefix(line, " ") {
			heading = strings.TrimSpace(line)
		}
		command, option := commandLine.FindStringSubmatch(line), flagLine.FindStringSubmatch(line)
		switch {
		case command != nil && strings.HasSuffix(heading, "Commands:"):
			h.subcommands = append(h.subcommands, command[1])
		case option != nil && strings.HasSuffix(heading, "Flags:"):
			h.flags = append(h.flags, flag{name: option[2], shorthand: option[1], takesValue: option[3] != ""})
		}
	}
	return h
}

// addCommand adds a command, such as "perigee ltp send", with its flags.
func (s surface) addCommand(command string, h help) {
	s[command] = fact{}
	for _, f := range h.flags {
		kind := "a switch"
		if f.takesValue {
			kind = "a flag with a value"
		}
		s[command+" "+f.name] = fact{Value: kind}
		if f.shorthand != "" {
			s[command+" "+f.shorthand] = fact{Value: "short for " + f.name}
		}
	}
}
