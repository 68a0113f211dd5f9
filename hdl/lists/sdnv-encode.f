// Code generated from the RTL by "go generate ./...". DO NOT EDIT.
// The top module is pg_sdnv_encode. Paths are relative to this file.
../rtl/pg_pkg.sv
../rtl/common/pg_request.sv
../rtl/sdnv/pg_sdnv_split.sv
../rtl/common/pg_delay.sv
../rtl/common/pg_packer.sv
../rtl/common/pg_limit.sv
../rtl/common/pg_fifo.sv
../rtl/common/pg_response.sv
../rtl/common/pg_narrow.sv
../rtl/sdnv/pg_sdnv_writer.sv
../rtl/sdnv/pg_sdnv_encode.sv
