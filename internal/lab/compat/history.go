package compat

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

// unpack copies a commit of a repository into a folder, unless an earlier run has.
func unpack(repository, commit, folder string) error {
	// The history is asked for even then, so that no run depends on what another left.
	if _, err := tool(repository, "git", "cat-file", "-e", commit+"^{tree}"); err != nil {
		return fmt.Errorf("release %s is not in the git history of %s. Use a whole clone, "+
			"or complete a shallow one with 'git fetch --unshallow'.\n%w", commit, repository, err)
	}
	if _, err := os.Stat(folder); err == nil {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(folder), 0o777); err != nil {
		return err
	}
	partial, err := os.MkdirTemp(filepath.Dir(folder), "partial-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(partial)
	archive := filepath.Join(partial, "release.tar")
	if _, err := tool(repository, "git", "archive", "--prefix=tree/", "--output", archive, commit); err != nil {
		return err
	}
	if _, err := tool(partial, "tar", "-xf", archive); err != nil {
		return err
	}
	return os.Rename(filepath.Join(partial, "tree"), folder)
}

// tool runs a program in a folder, and returns all that it prints.
func tool(folder, name string, args ...string) (string, error) {
	cmd := exec.Command(name, args...)
	cmd.Dir = folder
	output, err := cmd.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", cmd, err, output)
	}
	return string(output), nil
}
