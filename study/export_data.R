# Writes the study's real data as CSV files, from Debian's R packages. They are not committed.
#
# Usage: Rscript study/export_data.R FOLDER

folder <- commandArgs(trailingOnly = TRUE)[1]
dir.create(folder, showWarnings = FALSE, recursive = TRUE)

export <- function(name, package, columns) {
  table <- getExportedValue(package, name)
  write.csv(table[columns], file.path(folder, paste0(name, ".csv")), row.names = FALSE)
}

export("tobin", "survival", c("durable", "age", "quant"))
export("stackloss", "datasets", c("stack.loss", "Air.Flow", "Water.Temp", "Acid.Conc."))
export("starsCYG", "robustbase", c("log.light", "log.Te"))
