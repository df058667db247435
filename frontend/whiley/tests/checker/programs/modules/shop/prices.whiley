final int TAX = 2
