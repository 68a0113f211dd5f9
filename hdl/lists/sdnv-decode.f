// Code generated from the RTL by "go generate ./...". DO NOT EDIT.
// The top module is pg_sdnv_decode. Paths are relative to this file.
../rtl/pg_pkg.sv
../rtl/common/pg_request.sv
../rtl/common/pg_fifo.sv
../rtl/sdnv/pg_sdnv_join.sv
../rtl/common/pg_response.sv
../rtl/sdnv/pg_sdnv_decode.sv
