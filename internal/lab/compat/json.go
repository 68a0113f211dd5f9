package compat

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
)

// jsonKeys returns the keys in a stream of JSON values, each with the types that it has. The items
// of a list share a path, and so do the values of the stream.
func jsonKeys(stream []byte) (surface, error) {
	documents, err := decodeAll(stream)
	keys := surface{}
	for _, document := range documents {
		walk("", document, func(int) string { return "[]" }, func(path string, value any) {
			keys[fmt.Sprintf("the key %s (%s)", path, jsonType(value))] = fact{}
		})
	}
	return keys, err
}

// jsonValues returns every value in a stream, by its place.
func jsonValues(stream []byte) (surface, error) {
	documents, err := decodeAll(stream)
	values := surface{}
	index := func(i int) string { return fmt.Sprintf("[%d]", i) }
	for i, document := range documents {
		walk("", document, index, func(path string, value any) {
			values[fmt.Sprintf("%s of object %d", path, i+1)] = fact{Value: spell(value)}
		})
	}
	return values, err
}

func decodeAll(stream []byte) (documents []any, err error) {
	decoder := json.NewDecoder(bytes.NewReader(stream))
	decoder.UseNumber()
	for {
		var document any
		err := decoder.Decode(&document)
		if errors.Is(err, io.EOF) {
			return documents, nil
		}
		if err != nil {
			return nil, fmt.Errorf("the output is not JSON: %w", err)
		}
		documents = append(documents, document)
	}
}

// walk visits all that a value holds, with paths as jq writes them.
func walk(path string, value any, index func(int) string, visit func(path string, value any)) {
	descend := func(step string, child any) {
		visit(path+step, child)
		walk(path+step, child, index, visit)
	}
	switch v := value.(type) {
	case map[string]any:
		for key, child := range v {
			descend("."+key, child)
		}
	case []any:
		for i, child := range v {
			descend(index(i), child)
		}
	}
}

func jsonType(value any) string {
	switch value.(type) {
	case map[string]any:
		return "object"
	case []any:
		return "list"
	case string:
		return "string"
	case json.Number:
		return "number"
	case bool:
		return "boolean"
	}
	return "null"
}

// spell leaves out an object's keys, since it may gain some.
func spell(value any) string {
	switch v := value.(type) {
	case map[string]any:
		return "an object"
	case []any:
		return fmt.Sprintf("a list of %d", len(v))
	case string:
		return fmt.Sprintf("%q", v)
	}
	return fmt.Sprint(value)
}

// exactLines is for output that may not even gain a line.
func exactLines(output []byte) (surface, error) {
	lines := surface{}
	for line := range strings.Lines(string(output)) {
		lines[fmt.Sprintf("line %d", len(lines)+1)] = fact{Value: fmt.Sprintf("%q", line)}
	}
	if len(lines) > 0 {
		lines["the count of lines"] = fact{Value: fmt.Sprint(len(lines))}
	}
	return lines, nil
}
