package facts

import "github.com/perigee-hdl/perigee/vectors"

var (
	checksumTable = sumTable("checksum")
	crc16Table    = sumTable("crc")
)

// sumTable is for a block that gives two octets for any data and an initial value.
func sumTable(result string) table {
	return table{
		columns: []string{"initial", "data", result},
		start: stateless(func(v vectors.Vector) []fact {
			return keep(row{"initial": decimal(v.Request.Arg), "data": octets(v.Request.Data), result: octets(v.Response)})
		}),
	}
}
