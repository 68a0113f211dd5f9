package verilate

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const (
	scratchPrefix = "tmp-"
	keepUnused    = 30 * 24 * time.Hour
	keepScratch   = 24 * time.Hour // what a killed build left
)

// cache is a folder of files, each named for a hash of what made it. A file
// arrives by renaming, so one that is there is whole.
type cache string

func openCache() (cache, error) {
	dir, err := os.UserCacheDir()
	if err == nil {
		dir = filepath.Join(dir, "perigee", "sim")
		err = os.MkdirAll(dir, 0o777)
	}
	if err != nil {
		return "", fmt.Errorf("no folder to keep simulators in (XDG_CACHE_HOME chooses one): %w", err)
	}
	return cache(dir), nil
}

// key hashes the inputs of a build.
func key(words []string, files []File) string {
	h := sha256.New()
	fmt.Fprintf(h, "%q\n", words)
	for _, f := range files {
		fmt.Fprintf(h, "%q %d\n%s", f.Path, len(f.Content), f.Content)
	}
	return fmt.Sprintf("%x", h.Sum(nil)[:16])
}

// product is the file that a build leaves in its scratch folder.
const product = "product"

// get returns the path of an entry. If it is absent, build makes it in a scratch
// folder that holds the files.
func (c cache) get(ctx context.Context, name string, files []File, build func(dir string) error) (string, error) {
	entry := filepath.Join(string(c), name)
	if use(entry) {
		return entry, nil
	}
	unlock, err := lock(ctx, filepath.Join(string(c), scratchPrefix+name+".lock"))
	if err != nil {
		return "", err
	}
	defer unlock()
	if use(entry) {
		return entry, nil
	}
	c.prune()
	return entry, c.inScratch(files, func(dir string) error {
		if err := build(dir); err != nil {
			return err
		}
		return publish(filepath.Join(dir, product), entry)
	})
}

// inScratch calls f with a folder that holds the files until it returns.
func (c cache) inScratch(files []File, f func(dir string) error) error {
	dir, err := os.MkdirTemp(string(c), scratchPrefix)
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	for _, file := range files {
		if !filepath.IsLocal(file.Path) {
			return fmt.Errorf("the source path %q leaves the build folder", file.Path)
		}
		path := filepath.Join(dir, file.Path)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(path, file.Content, 0o666); err != nil {
			return err
		}
	}
	return f(dir)
}

// publish syncs first, so that a power cut cannot leave a name without its content.
func publish(from, to string) error {
	f, err := os.Open(from)
	if err != nil {
		return err
	}
	defer f.Close()
	if err := f.Sync(); err != nil {
		return err
	}
	return os.Rename(from, to)
}

// use reports whether an entry exists, and saves it from pruning.
func use(entry string) bool {
	info, err := os.Stat(entry)
	if err == nil && time.Since(info.ModTime()) > time.Hour {
		_ = os.Chtimes(entry, time.Time{}, time.Now()) // a read-only cache still serves
	}
	return err == nil
}

// lock only saves work: two builds of one entry are both right.
func lock(ctx context.Context, path string) (unlock func(), err error) {
	f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	for !tryLock(f) {
		select {
		case <-ctx.Done():
			f.Close()
			return nil, ctx.Err()
		case <-time.After(20 * time.Millisecond):
		}
	}
	return func() {
		os.Remove(path)
		f.Close()
	}, nil
}

// prune removes what has not been used for long. What it cannot remove does no harm.
func (c cache) prune() {
	entries, _ := os.ReadDir(string(c))
	for _, e := range entries {
		keep := keepUnused
		if strings.HasPrefix(e.Name(), scratchPrefix) {
			keep = keepScratch
		}
		info, err := e.Info()
		if err == nil && time.Since(info.ModTime()) > keep {
			os.RemoveAll(filepath.Join(string(c), e.Name()))
		}
	}
}
