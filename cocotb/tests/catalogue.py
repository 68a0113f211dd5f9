# Code generated from the Go model by "go generate ./...". DO NOT EDIT.

# Each block's top module and widths.
BLOCKS = {
    "checksum": ("pg_checksum", [8, 16, 32, 64, 128, 256, 512]),
    "ip-checksum": ("pg_ip_checksum", [64, 128, 256, 512]),
    "sdnv-encode": ("pg_sdnv_encode", [64]),
    "sdnv-decode": ("pg_sdnv_decode", [64]),
    "snack": ("pg_snack", [64]),
    "compress": ("pg_compress", [64, 128, 256, 512]),
    "decompress": ("pg_decompress", [64, 128, 256, 512]),
    "ltp-parse": ("pg_ltp_parse", [64]),
    "ltp-build": ("pg_ltp_build", [64]),
    "ltp-report": ("pg_ltp_report", [64]),
    "tcons-frame": ("pg_tcons_frame", [64]),
    "tcons-check": ("pg_tcons_check", [64]),
    "scps-options": ("pg_scps_options", [64]),
    "crc16": ("pg_crc16", [64]),
}
