package tabular_test

import (
	"fmt"
	"testing"

	"github.com/pecten-engine/pecten/internal/files/tabular"
)

// BenchmarkRead reads a camera survey's images. Time and memory per row should not grow with the rows.
func BenchmarkRead(b *testing.B) {
	for _, rows := range []int{200_000, 2_000_000} {
		data := []byte("image,year,region,x,y,depth,altitude,scallops\n")
		for i := range rows {
			data = fmt.Appendf(data, "img%d,2013,MA,%.2f,%.2f,%.1f,%.2f,%d\n", i, 5e5+float64(i)*0.37, 4e6+float64(i%9973), 40+float64(i%400)/10, 1.5+float64(i%70)/100, i%5)
		}
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			b.ReportAllocs()
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				if _, _, err := tabular.Read([]tabular.File{{Name: "images.csv", Data: data}}, tabular.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
