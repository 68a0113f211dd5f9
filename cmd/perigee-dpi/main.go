// Command perigee-dpi is the model as a DPI-C library. "make dpi" builds it, and
// perigee_dpi.sv declares it to SystemVerilog.
//
// Only numbers and strings cross the boundary, since each simulator has its own
// layout and library for arrays. Each function but perigee_error returns -1 on
// failure.
package main

// #include <stdlib.h>
import "C"

import (
	"fmt"
	"sync"
	"unsafe"

	"github.com/perigee-hdl/perigee/internal/app/predict"
	"github.com/perigee-hdl/perigee/model/block"
)

var (
	mutex     sync.Mutex // a simulator may call from several threads
	handles   predict.Handles
	lastError = C.CString("")
)

func main() {}

// call runs f under the lock, and keeps its error for perigee_error.
func call(f func() (int, error)) C.int {
	mutex.Lock()
	defer mutex.Unlock()
	result, err := f()
	if err != nil {
		C.free(unsafe.Pointer(lastError))
		lastError = C.CString(err.Error())
		return -1
	}
	return C.int(result)
}

func with(handle C.int, f func(*predict.Predictor) (int, error)) C.int {
	return call(func() (int, error) {
		p, err := handles.Find(int(handle))
		if err != nil {
			return 0, err
		}
		return f(p)
	})
}

//export perigee_open
func perigee_open(name *C.char, contexts, ranges C.int) C.int {
	return call(func() (int, error) {
		return handles.Open(C.GoString(name), block.Params{Contexts: int(contexts), Ranges: int(ranges)})
	})
}

//export perigee_put
func perigee_put(handle C.int, octet C.uchar) C.int {
	return with(handle, func(p *predict.Predictor) (int, error) {
		p.Put(byte(octet))
		return 0, nil
	})
}

//export perigee_predict
func perigee_predict(handle C.int, user C.uint) C.int {
	return with(handle, func(p *predict.Predictor) (int, error) { return int(p.Predict(uint32(user))), nil })
}

//export perigee_length
func perigee_length(handle C.int) C.int {
	return with(handle, func(p *predict.Predictor) (int, error) { return len(p.Response()), nil })
}

//export perigee_get
func perigee_get(handle, index C.int) C.int {
	return with(handle, func(p *predict.Predictor) (int, error) {
		response := p.Response()
		if index < 0 || int(index) >= len(response) {
			return 0, fmt.Errorf("a response of %d octets has no octet %d", len(response), index)
		}
		return int(response[index]), nil
	})
}

//export perigee_reset
func perigee_reset(handle C.int) C.int {
	return with(handle, func(p *predict.Predictor) (int, error) {
		p.Reset()
		return 0, nil
	})
}

//export perigee_close
func perigee_close(handle C.int) C.int {
	return with(handle, func(*predict.Predictor) (int, error) {
		handles.Close(int(handle))
		return 0, nil
	})
}

//export perigee_error
func perigee_error() *C.char {
	mutex.Lock()
	defer mutex.Unlock()
	return lastError
}
