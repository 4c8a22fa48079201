module quintet/proof

go 1.19
