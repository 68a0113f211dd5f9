// Code generated from the RTL by "go generate ./...". DO NOT EDIT.
// The top module is pg_snack. Paths are relative to this file.
../rtl/pg_pkg.sv
../rtl/common/pg_request.sv
../rtl/common/pg_delay.sv
../rtl/common/pg_fifo.sv
../rtl/common/pg_context_ram.sv
../rtl/snack/pg_range_table.sv
../rtl/snack/pg_units.sv
../rtl/snack/pg_snack_report.sv
../rtl/common/pg_packer.sv
../rtl/common/pg_response.sv
../rtl/snack/pg_snack.sv
