# Edit freely, and redraw with: gnuplot THIS_FILE
set encoding utf8
stem = './first'
formats = 'svg'  # Any of svg, pdf, png and tex.
width = 504  # In points, 72 to the inch.
height = 390
size = 8
font = sprintf('%s,%g', 'Helvetica', size)
either(plain, latex) = format eq 'tex' ? latex : plain

set style line 1 lc rgb '#0072B2' lw 1.1 dt solid pt 7 ps 0.6
set style line 2 lc rgb '#D55E00' lw 1.1 dt (8,4) pt 4 ps 0.6
set style line 3 lc rgb '#009E73' lw 1.1 dt (2,3) pt 9 ps 0.6
set style line 4 lc rgb '#000000' lw 1.1 dt (12,3,2,3) pt 12 ps 0.6
set style line 5 lc rgb '#CC79A7' lw 1.1 dt (4,4) pt 11 ps 0.6
set style line 6 lc rgb '#E69F00' lw 1.1 dt (16,4) pt 2 ps 0.6
set style line 7 lc rgb '#56B4E9' lw 1.1 dt (2,3,2,8) pt 5 ps 0.6
set border lw 0.6
set tics nomirror out scale 0.5
set grid lc rgb '#E4E4E4' lw 0.4 dt solid
set clip two
set errorbars 0.4 dt solid lw 0.7
set pointintervalbox 0.01  # Or a marker with bars blanks out its neighbours; 0 would mean 1.
unset key

# Panel 1. The columns are x, y and, if there is a spread, its ends.
$data1 << EOD
9 9 9 9
81 132.020408163 81 212.578947368
2187 2187 2187 2187

EOD
$data2 << EOD
9 16.13 9.4895 25.991
81 345.49 258.187 437.81225
2187 1142.40740741 852.677011494 1532.22992958
531441 2663.28070175 2009.76064214 3544.06489362
3486784401 12004.3157895 8075.77037037 20082.1145833
2.05891132095e+14 23572.9 14196.575 49027.155
EOD
$data3 << EOD
9 6.24 4.33 9.04025
81 31.86 23.1895 42.10225
2187 125.333333333 73.65375 202.8890625
531441 542.117021277 400.695983026 723.16734127
3486784401 1894.08955224 1428.18726316 2553.49464286
2.05891132095e+14 2887.17857143 2226.32939394 3789.36580712
EOD
$data4 << EOD
9 3.78 2.72 5.04
81 10.5 7.4695 14.2205
2187 47.5858585859 16.79975 105.281443299
531441 67.93 31.815 123.32675
3486784401 119.383838384 66.17925 194.819834841
2.05891132095e+14 88.2 59.56975 122.172
EOD
$data5 << EOD
9 4.36 3.27 5.62025
81 11.68 8.689 15.0505
2187 26.55 19.26925 35.18025
531441 97.48 66.78375 133.997
3486784401 363.285714286 267.405558081 483.74099944
2.05891132095e+14 908.829545455 688.143984962 1188.48533509
EOD
$data6 << EOD
9 4.21 3.17 5.59
81 10.65 7.88 13.79025
2187 24.16 17.119 32.164
531441 55.8 38.298 78.87225
3486784401 108.24 71.343 154.5105
2.05891132095e+14 135.86 87.75925 192.5115
EOD
$data7 << EOD
9 4.36 4.11 4.66
81 9.69 6.92975 13.10025
2187 10.44 6.48 17.1905
531441 11.99 9.13975 15.50025
3486784401 37.87 19.1895 67.43225
2.05891132095e+14 24.58 18.00875 32.08175
EOD
# Panel 2. The columns are x, y and, if there is a spread, its ends.
$data8 << EOD
9 9 9 9
81 132.020408163 81 212.578947368
2187 2187 2187 2187

EOD
$data9 << EOD
9 28.69 12.88975 48.67025
81 492.333333333 375.960760101 613.887244898
2187 1576.7027027 1210.9224618 2075.84268657
531441 3330.26 2504.58307842 4554.92743902
3486784401 16626.7142857 10622.5440476 30403.653125
2.05891132095e+14 40300 21434.1454545 123932
EOD
$data10 << EOD
9 8.55 5.08975 12.971
81 42.57 31.11825 55.86025
2187 202.744897959 126.837367347 299.277892287
531441 1204.9625 916.109452686 1570.9119863
3486784401 5964.79411765 4379.19651163 8754.05
2.05891132095e+14 14145.5625 9150.74791667 26297.8555556
EOD
$data11 << EOD
9 3.78 2.72 5.04
81 10.5 7.4695 14.2205
2187 49.5353535354 19.03775 107.888917526
531441 76.45 37.56825 135.573
3486784401 144.606060606 78.49325 236.351570391
2.05891132095e+14 94.17 64.09975 130.81175
EOD
$data12 << EOD
9 4.36 3.27 5.62025
81 11.68 8.689 15.0505
2187 28.96 21.14975 38.64075
531441 97.48 66.78375 133.997
3486784401 413.030927835 304.671848485 553.883870968
2.05891132095e+14 911.579545455 688.143984962 1192.01385542
EOD
$data13 << EOD
9 4.21 3.17 5.59
81 10.65 7.88 13.79025
2187 26.72 19.14825 35.551
531441 56.05 38.65725 78.961
3486784401 128.41 85.98875 180.72325
2.05891132095e+14 146.46 97.10875 206.78
EOD
$data14 << EOD
9 4.4 4.16 4.69
81 9.77 7.029 13.16075
2187 10.61 6.6395 17.38075
531441 12.04 9.1795 15.56025
3486784401 38.63 19.97 68.26425
2.05891132095e+14 25.06 18.459 32.5815
EOD
# Panel 3. The columns are x, y and, if there is a spread, its ends.
$data15 << EOD
8 141.76 121.198 161.522
64 4897.85365854 3680.50489026 6875.69032258

EOD
$data16 << EOD
8 141.76 121.198 161.522
64 210.56 187.28 236.4
2048 330.88 290.798 377.054
524288 632.48 552.314 719.054
4294967296 1385.04761905 1120.73569375 1703.64145455
2.81474976711e+14 2604.90322581 2022.78209531 3395.60249057
EOD
$data17 << EOD
8 16.6 14.28 19.041
64 29.66 26.1795 32.8805
2048 48.94 44.44 53.62
524288 112.46 97.419 129.0215
4294967296 191 161.295 223.5445
2.81474976711e+14 507.587628866 407.666481138 623.638053198
EOD
$data18 << EOD
8 44.61 31.18975 58.54175
64 177.44 125.3075 235.61475
2048 728.630434783 549.287232773 952.207599206
524288 12213.3888889 7965.90288462 21133.5272727
4294967296 248812 82145.3333333 385662.6549

EOD
$data19 << EOD
8 5.12 4.74 5.51
64 9.85 8.81 10.9105
2048 35.59 21.5485 58.17375
524288 172.52 125.95825 226.8535
4294967296 1561.75641026 1248.90605401 1975.11516865
2.81474976711e+14 11625.4375 7801.15326087 21028.9972222
EOD
$data20 << EOD
8 4.65 4.33975 4.95
64 6.35 5.99 6.68
2048 7.96 7.61 8.33
524288 9.61 9.26 9.97
4294967296 11.19 10.81 11.57
2.81474976711e+14 12.11 11.77 12.44
EOD
$data21 << EOD
8 4.86 4.62 5.12
64 5.84 5.6 6.07
2048 6.21 5.99975 6.45
524288 6.59 6.4 6.79
4294967296 6.73 6.48 7.04025
2.81474976711e+14 7.48 7.12 7.88
EOD
# Panel 4. The columns are x, y and, if there is a spread, its ends.
$data22 << EOD
8 124328 49205.6 378846.320639

EOD
$data23 << EOD
8 124328 49205.6 378846.320639

EOD
$data24 << EOD
8 123462 48452.8 378846.320639

EOD
$data25 << EOD
8 47.24 33.74 61.22075
64 180.32 128.1015 238.506
2048 731.684782609 552.31765057 955.323670635
524288 12216.7222222 7969.2875 21136.9795455
4294967296 248815 82148.3333333 378846.320639

EOD
$data26 << EOD
8 7.67 7.23 8.08
64 12.77 11.69 13.8605
2048 38.67 24.618 61.2705
524288 175.66 129.088 230.12075
4294967296 1564.8974359 1252.06419861 1978.28613095
2.81474976711e+14 11628.9375 7804.63152174 21032.55
EOD
$data27 << EOD
8 7.15 6.77975 7.49
64 9.13 8.74 9.5
2048 10.87 10.52 11.25
524288 12.46 12.09 12.85
4294967296 14.15 13.79 14.53
2.81474976711e+14 15.08 14.73975 15.41
EOD
$data28 << EOD
8 7.62 7.35 7.92
64 9.16 8.85 9.47025
2048 10.22 9.89 10.6
524288 10.66 10.4 10.93
4294967296 10.95 10.66 11.29
2.81474976711e+14 12.48 12.07 12.97
EOD

do for [format in formats] {
  if (format eq 'svg') {
    set terminal svg size width, height dynamic enhanced font font background 'white'
  }
  if (format eq 'pdf') {
    set terminal pdfcairo size width / 72.0, height / 72.0 enhanced font font fontscale 0.75 lw 2
  }
  if (format eq 'png') {
    set terminal pngcairo size 4 * width, 4 * height enhanced font font fontscale 3 lw 4 pointscale 4
  }
  if (format eq 'tex') {
    set terminal cairolatex pdf input colourtext size width / 72.0, height / 72.0 \
      font sprintf(',%g', size) fontscale 0.75 lw 4 \
      header sprintf('\fontsize{%g}{%g}\selectfont', size, size)
  }
  set output stem . either('', '-latex') . '.' . format
  set multiplot
  # Panel 1
  set arrow from screen 0.1020, 0.9795 to screen 0.1496, 0.9795 nohead ls 1
  set label '' at screen 0.1258, 0.9795 point ls 1
  set label 'all' at screen 0.1575, 0.9795 left noenhanced
  set arrow from screen 0.1978, 0.9795 to screen 0.2454, 0.9795 nohead ls 2
  set label '' at screen 0.2216, 0.9795 point ls 2
  set label 'eight' at screen 0.2534, 0.9795 left noenhanced
  set arrow from screen 0.3151, 0.9795 to screen 0.3627, 0.9795 nohead ls 3
  set label '' at screen 0.3389, 0.9795 point ls 3
  set label 'two' at screen 0.3706, 0.9795 left noenhanced
  set arrow from screen 0.4196, 0.9795 to screen 0.4673, 0.9795 nohead ls 5
  set label '' at screen 0.4435, 0.9795 point ls 5
  set label 'one' at screen 0.4752, 0.9795 left noenhanced
  set arrow from screen 0.5254, 0.9795 to screen 0.5730, 0.9795 nohead ls 6
  set label '' at screen 0.5492, 0.9795 point ls 6
  set label 'all near' at screen 0.5810, 0.9795 left noenhanced
  set arrow from screen 0.6631, 0.9795 to screen 0.7107, 0.9795 nohead ls 7
  set label '' at screen 0.6869, 0.9795 point ls 7
  set label 'two near' at screen 0.7187, 0.9795 left noenhanced
  set arrow from screen 0.8095, 0.9795 to screen 0.8571, 0.9795 nohead ls 4
  set label '' at screen 0.8333, 0.9795 point ls 4
  set label 'fast' at screen 0.8651, 0.9795 left noenhanced
  set lmargin at screen 0.0720; set rmargin at screen 0.4778
  set tmargin at screen 0.9231; set bmargin at screen 0.5612
  set xrange [2.62946082069107:7.04714888417631e+14]
  set logscale x
  set xtics enhanced offset 0, 0.25 (either('10^{/*1.1 2}', '10$^{\mbox{\fontsize{7}{7}\selectfont 2}}$') 100, either('10^{/*1.1 4}', '10$^{\mbox{\fontsize{7}{7}\selectfont 4}}$') 10000, either('10^{/*1.1 6}', '10$^{\mbox{\fontsize{7}{7}\selectfont 6}}$') 1000000, either('10^{/*1.1 8}', '10$^{\mbox{\fontsize{7}{7}\selectfont 8}}$') 100000000, either('10^{/*1.1 10}', '10$^{\mbox{\fontsize{7}{7}\selectfont 10}}$') 1.00000000000000e+10, either('10^{/*1.1 12}', '10$^{\mbox{\fontsize{7}{7}\selectfont 12}}$') 1.00000000000000e+12, either('10^{/*1.1 14}', '10$^{\mbox{\fontsize{7}{7}\selectfont 14}}$') 1.00000000000000e+14)
  set yrange [1.83795211575418:72555.6778421729]
  set logscale y
  set ytics enhanced offset 0.4, 0 (either('10^{/*1.1 1}', '10$^{\mbox{\fontsize{7}{7}\selectfont 1}}$') 10, either('10^{/*1.1 2}', '10$^{\mbox{\fontsize{7}{7}\selectfont 2}}$') 100, either('10^{/*1.1 3}', '10$^{\mbox{\fontsize{7}{7}\selectfont 3}}$') 1000, either('10^{/*1.1 4}', '10$^{\mbox{\fontsize{7}{7}\selectfont 4}}$') 10000)
  set label either('max-difference, tolerance 10⁻³', 'max-difference, tolerance $10^{-3}$') at screen 0.2749, 0.9436 center noenhanced
  set label either('directions to choose from, |B|', 'directions to choose from, \textbar{}B\textbar{}') at screen 0.2749, 0.5023 center noenhanced
  set label 'ERT in QPs' at screen 0.0139, 0.7422 center rotate by 90 noenhanced
  plot NaN, \
    $data1 using ($1*0.6245):2:3:4 with yerrorbars ls 1, \
    $data1 using ($1*0.6245):2 with linespoints ls 1, \
    $data2 using ($1*0.7306):2:3:4 with yerrorbars ls 2, \
    $data2 using ($1*0.7306):2 with linespoints ls 2, \
    $data3 using ($1*0.8548):2:3:4 with yerrorbars ls 3, \
    $data3 using ($1*0.8548):2 with linespoints ls 3, \
    $data4 using ($1*1.0000):2:3:4 with yerrorbars ls 5, \
    $data4 using ($1*1.0000):2 with linespoints ls 5, \
    $data5 using ($1*1.1699):2:3:4 with yerrorbars ls 6, \
    $data5 using ($1*1.1699):2 with linespoints ls 6, \
    $data6 using ($1*1.3687):2:3:4 with yerrorbars ls 7, \
    $data6 using ($1*1.3687):2 with linespoints ls 7, \
    $data7 using ($1*1.6013):2:3:4 with yerrorbars ls 4, \
    $data7 using ($1*1.6013):2 with linespoints ls 4
  unset label; unset arrow
  # Panel 2
  set lmargin at screen 0.5720; set rmargin at screen 0.9778
  set tmargin at screen 0.9231; set bmargin at screen 0.5612
  set xrange [2.62946082069107:7.04714888417631e+14]
  set logscale x
  set xtics enhanced offset 0, 0.25 (either('10^{/*1.1 2}', '10$^{\mbox{\fontsize{7}{7}\selectfont 2}}$') 100, either('10^{/*1.1 4}', '10$^{\mbox{\fontsize{7}{7}\selectfont 4}}$') 10000, either('10^{/*1.1 6}', '10$^{\mbox{\fontsize{7}{7}\selectfont 6}}$') 1000000, either('10^{/*1.1 8}', '10$^{\mbox{\fontsize{7}{7}\selectfont 8}}$') 100000000, either('10^{/*1.1 10}', '10$^{\mbox{\fontsize{7}{7}\selectfont 10}}$') 1.00000000000000e+10, either('10^{/*1.1 12}', '10$^{\mbox{\fontsize{7}{7}\selectfont 12}}$') 1.00000000000000e+12, either('10^{/*1.1 14}', '10$^{\mbox{\fontsize{7}{7}\selectfont 14}}$') 1.00000000000000e+14)
  set yrange [1.77102349147316:190339.112735089]
  set logscale y
  set ytics enhanced offset 0.4, 0 (either('10^{/*1.1 1}', '10$^{\mbox{\fontsize{7}{7}\selectfont 1}}$') 10, either('10^{/*1.1 2}', '10$^{\mbox{\fontsize{7}{7}\selectfont 2}}$') 100, either('10^{/*1.1 3}', '10$^{\mbox{\fontsize{7}{7}\selectfont 3}}$') 1000, either('10^{/*1.1 4}', '10$^{\mbox{\fontsize{7}{7}\selectfont 4}}$') 10000, either('10^{/*1.1 5}', '10$^{\mbox{\fontsize{7}{7}\selectfont 5}}$') 100000)
  set label either('max-difference, tolerance 10⁻⁶', 'max-difference, tolerance $10^{-6}$') at screen 0.7749, 0.9436 center noenhanced
  set label either('directions to choose from, |B|', 'directions to choose from, \textbar{}B\textbar{}') at screen 0.7749, 0.5023 center noenhanced
  set label 'ERT in QPs' at screen 0.5139, 0.7422 center rotate by 90 noenhanced
  plot NaN, \
    $data8 using ($1*0.6245):2:3:4 with yerrorbars ls 1, \
    $data8 using ($1*0.6245):2 with linespoints ls 1, \
    $data9 using ($1*0.7306):2:3:4 with yerrorbars ls 2, \
    $data9 using ($1*0.7306):2 with linespoints ls 2, \
    $data10 using ($1*0.8548):2:3:4 with yerrorbars ls 3, \
    $data10 using ($1*0.8548):2 with linespoints ls 3, \
    $data11 using ($1*1.0000):2:3:4 with yerrorbars ls 5, \
    $data11 using ($1*1.0000):2 with linespoints ls 5, \
    $data12 using ($1*1.1699):2:3:4 with yerrorbars ls 6, \
    $data12 using ($1*1.1699):2 with linespoints ls 6, \
    $data13 using ($1*1.3687):2:3:4 with yerrorbars ls 7, \
    $data13 using ($1*1.3687):2 with linespoints ls 7, \
    $data14 using ($1*1.6013):2:3:4 with yerrorbars ls 4, \
    $data14 using ($1*1.6013):2 with linespoints ls 4
  unset label; unset arrow
  # Panel 3
  set lmargin at screen 0.0720; set rmargin at screen 0.4778
  set tmargin at screen 0.4433; set bmargin at screen 0.0814
  set xrange [2.29739670999407:9.80152798116900e+14]
  set logscale x
  set xtics enhanced offset 0, 0.25 (either('10^{/*1.1 2}', '10$^{\mbox{\fontsize{7}{7}\selectfont 2}}$') 100, either('10^{/*1.1 4}', '10$^{\mbox{\fontsize{7}{7}\selectfont 4}}$') 10000, either('10^{/*1.1 6}', '10$^{\mbox{\fontsize{7}{7}\selectfont 6}}$') 1000000, either('10^{/*1.1 8}', '10$^{\mbox{\fontsize{7}{7}\selectfont 8}}$') 100000000, either('10^{/*1.1 10}', '10$^{\mbox{\fontsize{7}{7}\selectfont 10}}$') 1.00000000000000e+10, either('10^{/*1.1 12}', '10$^{\mbox{\fontsize{7}{7}\selectfont 12}}$') 1.00000000000000e+12, either('10^{/*1.1 14}', '10$^{\mbox{\fontsize{7}{7}\selectfont 14}}$') 1.00000000000000e+14)
  set yrange [2.79980927186322:385662.654899855]
  set logscale y
  set ytics enhanced offset 0.4, 0 (either('10^{/*1.1 1}', '10$^{\mbox{\fontsize{7}{7}\selectfont 1}}$') 10, either('10^{/*1.1 2}', '10$^{\mbox{\fontsize{7}{7}\selectfont 2}}$') 100, either('10^{/*1.1 3}', '10$^{\mbox{\fontsize{7}{7}\selectfont 3}}$') 1000, either('10^{/*1.1 4}', '10$^{\mbox{\fontsize{7}{7}\selectfont 4}}$') 10000, either('10^{/*1.1 5}', '10$^{\mbox{\fontsize{7}{7}\selectfont 5}}$') 100000)
  set label either('kinks, tolerance 10⁻³', 'kinks, tolerance $10^{-3}$') at screen 0.2749, 0.4638 center noenhanced
  set label either('directions to choose from, |B|', 'directions to choose from, \textbar{}B\textbar{}') at screen 0.2749, 0.0225 center noenhanced
  set label 'ERT in QPs' at screen 0.0139, 0.2624 center rotate by 90 noenhanced
  plot NaN, \
    $data15 using ($1*0.6404):2:3:4 with yerrorbars ls 1, \
    $data15 using ($1*0.6404):2 with linespoints ls 1, \
    $data16 using ($1*0.7430):2:3:4 with yerrorbars ls 2, \
    $data16 using ($1*0.7430):2 with linespoints ls 2, \
    $data17 using ($1*0.8620):2:3:4 with yerrorbars ls 3, \
    $data17 using ($1*0.8620):2 with linespoints ls 3, \
    $data18 using ($1*1.0000):2:3:4 with yerrorbars ls 5, \
    $data18 using ($1*1.0000):2 with linespoints ls 5, \
    $data19 using ($1*1.1601):2:3:4 with yerrorbars ls 6, \
    $data19 using ($1*1.1601):2 with linespoints ls 6, \
    $data20 using ($1*1.3459):2:3:4 with yerrorbars ls 7, \
    $data20 using ($1*1.3459):2 with linespoints ls 7, \
    $data21 using ($1*1.5614):2:3:4 with yerrorbars ls 4, \
    $data21 using ($1*1.5614):2 with linespoints ls 4
  unset label; unset arrow
  # Panel 4
  set lmargin at screen 0.5720; set rmargin at screen 0.9778
  set tmargin at screen 0.4433; set bmargin at screen 0.0814
  set xrange [2.29739670999407:9.80152798116900e+14]
  set logscale x
  set xtics enhanced offset 0, 0.25 (either('10^{/*1.1 2}', '10$^{\mbox{\fontsize{7}{7}\selectfont 2}}$') 100, either('10^{/*1.1 4}', '10$^{\mbox{\fontsize{7}{7}\selectfont 4}}$') 10000, either('10^{/*1.1 6}', '10$^{\mbox{\fontsize{7}{7}\selectfont 6}}$') 1000000, either('10^{/*1.1 8}', '10$^{\mbox{\fontsize{7}{7}\selectfont 8}}$') 100000000, either('10^{/*1.1 10}', '10$^{\mbox{\fontsize{7}{7}\selectfont 10}}$') 1.00000000000000e+10, either('10^{/*1.1 12}', '10$^{\mbox{\fontsize{7}{7}\selectfont 12}}$') 1.00000000000000e+12, either('10^{/*1.1 14}', '10$^{\mbox{\fontsize{7}{7}\selectfont 14}}$') 1.00000000000000e+14)
  set yrange [4.45273823276546:378846.320638596]
  set logscale y
  set ytics enhanced offset 0.4, 0 (either('10^{/*1.1 1}', '10$^{\mbox{\fontsize{7}{7}\selectfont 1}}$') 10, either('10^{/*1.1 2}', '10$^{\mbox{\fontsize{7}{7}\selectfont 2}}$') 100, either('10^{/*1.1 3}', '10$^{\mbox{\fontsize{7}{7}\selectfont 3}}$') 1000, either('10^{/*1.1 4}', '10$^{\mbox{\fontsize{7}{7}\selectfont 4}}$') 10000, either('10^{/*1.1 5}', '10$^{\mbox{\fontsize{7}{7}\selectfont 5}}$') 100000)
  set label either('kinks, tolerance 10⁻⁶', 'kinks, tolerance $10^{-6}$') at screen 0.7749, 0.4638 center noenhanced
  set label either('directions to choose from, |B|', 'directions to choose from, \textbar{}B\textbar{}') at screen 0.7749, 0.0225 center noenhanced
  set label 'ERT in QPs' at screen 0.5139, 0.2624 center rotate by 90 noenhanced
  plot NaN, \
    $data22 using ($1*0.6404):2:3:4 with yerrorbars ls 1, \
    $data22 using ($1*0.6404):2 with linespoints ls 1, \
    $data23 using ($1*0.7430):2:3:4 with yerrorbars ls 2, \
    $data23 using ($1*0.7430):2 with linespoints ls 2, \
    $data24 using ($1*0.8620):2:3:4 with yerrorbars ls 3, \
    $data24 using ($1*0.8620):2 with linespoints ls 3, \
    $data25 using ($1*1.0000):2:3:4 with yerrorbars ls 5, \
    $data25 using ($1*1.0000):2 with linespoints ls 5, \
    $data26 using ($1*1.1601):2:3:4 with yerrorbars ls 6, \
    $data26 using ($1*1.1601):2 with linespoints ls 6, \
    $data27 using ($1*1.3459):2:3:4 with yerrorbars ls 7, \
    $data27 using ($1*1.3459):2 with linespoints ls 7, \
    $data28 using ($1*1.5614):2:3:4 with yerrorbars ls 4, \
    $data28 using ($1*1.5614):2 with linespoints ls 4
  unset label; unset arrow
  unset multiplot
  unset output
}
