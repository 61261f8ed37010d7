# Edit freely, and redraw with: gnuplot THIS_FILE
set encoding utf8
stem = './sizes'
formats = 'svg tex'  # Any of svg, pdf, png and tex.
width = 369  # In points, 72 to the inch.
height = 473
size = 8
font = sprintf('%s,%g', 'Times', size)
either(plain, latex) = format eq 'tex' ? latex : plain

set style line 1 lc rgb '#0072B2' lw 1.1 dt solid pt 7 ps 0.6
set style line 2 lc rgb '#D55E00' lw 1.1 dt (8,4) pt 4 ps 0.6
set style line 3 lc rgb '#009E73' lw 1.1 dt (2,3) pt 9 ps 0.6
set style line 4 lc rgb '#000000' lw 1.1 dt (12,3,2,3) pt 12 ps 0.6
set style line 5 lc rgb '#CC79A7' lw 1.1 dt (4,4) pt 11 ps 0.6
set style line 6 lc rgb '#E69F00' lw 1.1 dt (16,4) pt 2 ps 0.6
set border lw 0.6
set tics nomirror out scale 0.5
set grid lc rgb '#E4E4E4' lw 0.4 dt solid
set clip two
set errorbars 0.4 dt solid lw 0.7
set pointintervalbox 0.01  # Or a marker with bars blanks out its neighbours; 0 would mean 1.
unset key

# Panel 1. The columns are x, y and, if there is a spread, its ends.
$data1 << EOD
5 0.94 0.834518053396 0.987451412165
20 0.54 0.393241976117 0.681850821431
50 0.28 0.162310600707 0.424905357016
200 0.06 0.0125485878353 0.165481946604
EOD
$data2 << EOD
5 0.78 0.640388111434 0.884734173962
20 0.64 0.491931352286 0.770842933179
50 0.62 0.471749163053 0.7534989222
200 0.52 0.374151945079 0.663394908397
EOD
$data3 << EOD
5 0.88 0.756898683294 0.954664679226
20 0.62 0.471749163053 0.7534989222
50 0.24 0.130609916197 0.381690748104
200 0.08 0.0222279636549 0.192342783596
EOD
$data4 << EOD
5 1 0.928878263536 1
20 0.88 0.756898683294 0.954664679226
50 0.36 0.229157066821 0.508068647714
200 0.02 0.000506227983041 0.106469545711
EOD
$data5 << EOD
5 1 0.928878263536 1
20 1 0.928878263536 1
50 1 0.928878263536 1
200 1 0.928878263536 1
EOD
$data6 << EOD
5 1 0.928878263536 1
20 1 0.928878263536 1
50 1 0.928878263536 1
200 1 0.928878263536 1
EOD
# Panel 2. The columns are x, y and, if there is a spread, its ends.
$data7 << EOD
5 369.127659574 179.080953563 1162.30261609
20 3571.85185185 2317.88772029 6147.37909038
50 9160.21428571 5368.75673576 17697.1027568
200 48145 16050.8798161 259460.816969
EOD
$data8 << EOD
5 1057.84615385 579.883530935 2480.58632199
20 2217.21875 1358.68385725 4189.31076552
50 2442.67741935 1524.94270248 4537.31436612
200 3104.5 1830.56108287 6148.8464468
EOD
$data9 << EOD
5 676.022727273 367.850012875 1724.10596818
20 2559 1633.3298891 4479.83665116
50 10452 5710.70667029 22392.8398455
200 35642.5 13520.0021098 146512.578664
EOD
$data10 << EOD
5 122.84 73.247464014 348.220904335
20 1272.79545455 881.27449492 2176.17642207
50 6239.83333333 3740.90320705 11891.3648148
200 141969 24777.0875199 6866256.95912
EOD
$data11 << EOD
5 63.5 41.4830304792 236.102305389
20 253.06 179.912380661 510.774095278
50 132.28 86.9614269311 306.279552295
200 79.98 43.8122608078 214.85363424
EOD
$data12 << EOD
5 9.44 7.46983765551 96.1743914534
20 10.48 7.67549808166 93.5332324848
50 8.7 6.86062092244 91.7098381894
200 4.1 3.49240687092 89.2748979529
EOD
# Panel 3. The columns are x, y and, if there is a spread, its ends.
$data13 << EOD
5 0.94 0.834518053396 0.987451412165
20 0.44 0.299907220928 0.587455877058
50 0.48 0.336605091603 0.625848054921
200 0.34 0.212054713435 0.487652487722
EOD
$data14 << EOD
5 1 0.928878263536 1
20 1 0.928878263536 1
50 1 0.928878263536 1
200 1 0.928878263536 1
EOD
$data15 << EOD
5 1 0.928878263536 1
20 1 0.928878263536 1
50 1 0.928878263536 1
200 0.66 0.512347512278 0.787945286565
EOD
$data16 << EOD
5 1 0.928878263536 1
20 1 0.928878263536 1
50 1 0.928878263536 1
200 1 0.928878263536 1
EOD
$data17 << EOD
5 1 0.928878263536 1
20 1 0.928878263536 1
50 1 0.928878263536 1
200 1 0.928878263536 1
EOD
$data18 << EOD
5 1 0.928878263536 1
20 1 0.928878263536 1
50 1 0.928878263536 1
200 1 0.928878263536 1
EOD
# Panel 4. The columns are x, y and, if there is a spread, its ends.
$data19 << EOD
5 371.829787234 168.614360309 1363.0655774
20 4138.59090909 2388.93289856 9131.3530458
50 3365.41666667 1899.11673069 7742.47469362
200 5988 3302.22073404 13420.5310672
EOD
$data20 << EOD
5 16 13.3985341839 240.278597298
20 31.4 24.9178484496 250.888705976
50 33.18 27.1835122461 252.705394486
200 38.66 32.4014123814 257.314359476
EOD
$data21 << EOD
5 20.32 15.6171819597 242.417456699
20 42.16 32.0897689417 257.843197484
50 58.76 45.5617337728 271.003625214
200 1073.45454545 671.098641309 2505.37247852
EOD
$data22 << EOD
5 9.44 8.23047109075 235.822745043
20 11.86 10.7491749837 238.526096144
50 8.84 8.40699044763 237.029265219
200 8.5 8.27494770755 237.393464342
EOD
$data23 << EOD
5 5.22 4.82238809137 233.733284147
20 7.78 7.18128680404 236.001594606
50 7.18 6.77554869912 235.714364705
200 7.52 7.06718971223 235.876269122
EOD
$data24 << EOD
5 3.88 3.65049102813 233.105328907
20 4.26 4.07618271145 233.281411254
50 4.56 4.36674702171 233.957880281
200 5.88 5.43633166194 234.572832876
EOD
# Panel 5. The columns are x, y and, if there is a spread, its ends.
$data25 << EOD
10 0.98 0.893530454289 0.999493772017
20 0.94 0.834518053396 0.987451412165
40 0.92 0.807657216404 0.977772036345
80 0.88 0.756898683294 0.954664679226
EOD
$data26 << EOD
10 0.98 0.893530454289 0.999493772017
20 0.9 0.781864633566 0.966724906411
40 0.94 0.834518053396 0.987451412165
80 0.88 0.756898683294 0.954664679226
EOD
$data27 << EOD
10 0.98 0.893530454289 0.999493772017
20 0.92 0.807657216404 0.977772036345
40 0.92 0.807657216404 0.977772036345
80 0.82 0.685630588714 0.91423792189
EOD
$data28 << EOD
10 1 0.928878263536 1
20 1 0.928878263536 1
40 1 0.928878263536 1
80 0.98 0.893530454289 0.999493772017
EOD
$data29 << EOD
10 1 0.928878263536 1
20 1 0.928878263536 1
40 1 0.928878263536 1
80 0.98 0.893530454289 0.999493772017
EOD
$data30 << EOD
10 1 0.928878263536 1
20 1 0.928878263536 1
40 1 0.928878263536 1
80 0.98 0.893530454289 0.999493772017
EOD
# Panel 6. The columns are x, y and, if there is a spread, its ends.
$data31 << EOD
10 248.06122449 115.12448313 877.364248259
20 655.510638298 411.573158936 1316.42791668
40 751.369565217 464.586080446 1489.7665104
80 1074.54545455 709.633857788 1878.64368929
EOD
$data32 << EOD
10 196.734693878 87.7325437782 806.070842443
20 785.911111111 474.984500305 1613.02538921
40 708.191489362 472.518240491 1383.21622064
80 895.181818182 589.972896885 1623.87101099
EOD
$data33 << EOD
10 194 85.6333605024 806.196125039
20 753.239130435 460.058989962 1518.13351741
40 809.869565217 526.539963075 1555.3258313
80 1109.65853659 731.816384278 1927.57580222
EOD
$data34 << EOD
10 19.7 14.5409115095 242.090934815
20 65.16 30.5719865752 285.229959296
40 99.94 63.2245029011 312.84529332
80 219.897959184 106.162400184 771.373059152
EOD
$data35 << EOD
10 14.84 11.1319180729 239.247689549
20 34.54 26.7847200338 253.391293278
40 103.8 65.3174234151 316.949513879
80 173.795918367 97.3135498594 486.82101586
EOD
$data36 << EOD
10 12.34 10.1017676666 237.835622276
20 38 26.8176767454 255.505585506
40 37.76 20.9045025423 258.781376758
80 66.0408163265 31.1776394944 220.706073783
EOD
# Panel 7. The columns are x, y and, if there is a spread, its ends.
$data37 << EOD
5 1 0.928878263536 1
10 0.98 0.893530454289 0.999493772017
20 0.88 0.756898683294 0.954664679226
40 0.72 0.575094642984 0.837689399293
EOD
$data38 << EOD
5 1 0.928878263536 1
10 1 0.928878263536 1
20 0.88 0.756898683294 0.954664679226
40 0.78 0.640388111434 0.884734173962
EOD
$data39 << EOD
5 1 0.928878263536 1
10 1 0.928878263536 1
20 0.88 0.756898683294 0.954664679226
40 0.8 0.662816891617 0.899697762527
EOD
$data40 << EOD
5 1 0.928878263536 1
10 1 0.928878263536 1
20 1 0.928878263536 1
40 0.9 0.781864633566 0.966724906411
EOD
$data41 << EOD
5 1 0.928878263536 1
10 1 0.928878263536 1
20 1 0.928878263536 1
40 0.88 0.756898683294 0.954664679226
EOD
$data42 << EOD
5 1 0.928878263536 1
10 1 0.928878263536 1
20 1 0.928878263536 1
40 0.86 0.732603997503 0.94180829966
EOD
# Panel 8. The columns are x, y and, if there is a spread, its ends.
$data43 << EOD
5 146.8 86.4006708695 368.105308347
10 355.816326531 216.453354479 848.712218236
20 1083.47727273 737.736905988 1819.32856645
40 2160.77777778 1481.88576471 3414.70727724
EOD
$data44 << EOD
5 147.66 86.9707784369 369.060592307
10 307.14 211.559269117 566.647018476
20 1097.13636364 752.515233269 1823.53165027
40 1878.33333333 1315.91306185 2905.98475473
EOD
$data45 << EOD
5 147.66 86.9707784369 369.060592307
10 307.3 211.657364267 566.88984744
20 1098.34090909 753.50749985 1824.95497465
40 1811.075 1282.43368053 2772.35827342
EOD
$data46 << EOD
5 27.42 17.2120074961 245.56777164
10 76.28 50.1546738314 282.763632707
20 205.96 134.151344023 467.652443327
40 979.666666667 649.725503256 1741.87411415
EOD
$data47 << EOD
5 25.74 15.6692138674 236.929954464
10 72 46.2088248012 266.091963791
20 187.44 119.149400029 453.24548187
40 864.681818182 581.350029592 1537.68381719
EOD
$data48 << EOD
5 26.06 16.9507363117 220.886764261
10 71.6 54.4081949171 241.376467333
20 199.22 135.497792857 406.983402344
40 887.325581395 604.786705052 1518.38364562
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
  set arrow from screen 0.0332, 0.9831 to screen 0.0982, 0.9831 nohead ls 1
  set label '' at screen 0.0657, 0.9831 point ls 1
  set label 'one' at screen 0.1091, 0.9831 left noenhanced
  set arrow from screen 0.1776, 0.9831 to screen 0.2427, 0.9831 nohead ls 2
  set label '' at screen 0.2102, 0.9831 point ls 2
  set label 'two' at screen 0.2535, 0.9831 left noenhanced
  set arrow from screen 0.3205, 0.9831 to screen 0.3855, 0.9831 nohead ls 3
  set label '' at screen 0.3530, 0.9831 point ls 3
  set label 'all' at screen 0.3963, 0.9831 left noenhanced
  set arrow from screen 0.4514, 0.9831 to screen 0.5164, 0.9831 nohead ls 5
  set label '' at screen 0.4839, 0.9831 point ls 5
  set label 'fast-one' at screen 0.5272, 0.9831 left noenhanced
  set arrow from screen 0.6495, 0.9831 to screen 0.7145, 0.9831 nohead ls 6
  set label '' at screen 0.6820, 0.9831 point ls 6
  set label 'fast-two' at screen 0.7253, 0.9831 left noenhanced
  set arrow from screen 0.8459, 0.9831 to screen 0.9110, 0.9831 nohead ls 4
  set label '' at screen 0.8785, 0.9831 point ls 4
  set label 'fast' at screen 0.9218, 0.9831 left noenhanced
  set lmargin at screen 0.0916; set rmargin at screen 0.4766
  set tmargin at screen 0.9366; set bmargin at screen 0.7920
  set xrange [4.31407414234644:231.799446881109]
  set logscale x
  set xtics noenhanced offset 0, 0.25 ('5' 5, '20' 20, '50' 50, '200' 200)
  unset logscale y
  set yrange [-0.03:1.03]
  set ytics noenhanced offset 0.4, 0 ('0' 0, '0.5' 0.5, '1' 1)
  set label 'max-difference' at screen 0.2841, 0.9535 center noenhanced
  set label either('n', '$n$') at screen 0.2841, 0.7433 center noenhanced
  set label 'share solved' at screen 0.0190, 0.8643 center rotate by 90 noenhanced
  plot NaN, \
    $data1 using ($1*0.9358):2:3:4 with yerrorbars ls 1, \
    $data1 using ($1*0.9358):2 with linespoints ls 1, \
    $data2 using ($1*0.9609):2:3:4 with yerrorbars ls 2, \
    $data2 using ($1*0.9609):2 with linespoints ls 2, \
    $data3 using ($1*0.9868):2:3:4 with yerrorbars ls 3, \
    $data3 using ($1*0.9868):2 with linespoints ls 3, \
    $data4 using ($1*1.0134):2:3:4 with yerrorbars ls 5, \
    $data4 using ($1*1.0134):2 with linespoints ls 5, \
    $data5 using ($1*1.0406):2:3:4 with yerrorbars ls 6, \
    $data5 using ($1*1.0406):2 with linespoints ls 6, \
    $data6 using ($1*1.0687):2:3:4 with yerrorbars ls 4, \
    $data6 using ($1*1.0687):2 with linespoints ls 4
  unset label; unset arrow
  # Panel 2
  set lmargin at screen 0.6393; set rmargin at screen 0.9766
  set tmargin at screen 0.9366; set bmargin at screen 0.7920
  set xrange [4.31407414234644:231.799446881109]
  set logscale x
  set xtics noenhanced offset 0, 0.25 ('5' 5, '20' 20, '50' 50, '200' 200)
  set yrange [1.95605483429372:12259248.8518913]
  set logscale y
  set ytics enhanced offset 0.4, 0 (either('10^{/*1.1 2}', '10$^{\mbox{\fontsize{7}{7}\selectfont 2}}$') 100, either('10^{/*1.1 4}', '10$^{\mbox{\fontsize{7}{7}\selectfont 4}}$') 10000, either('10^{/*1.1 6}', '10$^{\mbox{\fontsize{7}{7}\selectfont 6}}$') 1000000)
  set label 'max-difference' at screen 0.8079, 0.9535 center noenhanced
  set label either('n', '$n$') at screen 0.8079, 0.7433 center noenhanced
  set label 'ERT in' at screen 0.5190, 0.8643 center rotate by 90 noenhanced
  set label 'evaluations' at screen 0.5461, 0.8643 center rotate by 90 noenhanced
  plot NaN, \
    $data7 using ($1*0.9358):2:3:4 with yerrorbars ls 1, \
    $data7 using ($1*0.9358):2 with linespoints ls 1, \
    $data8 using ($1*0.9609):2:3:4 with yerrorbars ls 2, \
    $data8 using ($1*0.9609):2 with linespoints ls 2, \
    $data9 using ($1*0.9868):2:3:4 with yerrorbars ls 3, \
    $data9 using ($1*0.9868):2 with linespoints ls 3, \
    $data10 using ($1*1.0134):2:3:4 with yerrorbars ls 5, \
    $data10 using ($1*1.0134):2 with linespoints ls 5, \
    $data11 using ($1*1.0406):2:3:4 with yerrorbars ls 6, \
    $data11 using ($1*1.0406):2 with linespoints ls 6, \
    $data12 using ($1*1.0687):2:3:4 with yerrorbars ls 4, \
    $data12 using ($1*1.0687):2 with linespoints ls 4
  unset label; unset arrow
  # Panel 3
  set lmargin at screen 0.0916; set rmargin at screen 0.4766
  set tmargin at screen 0.6947; set bmargin at screen 0.5501
  set xrange [4.31407414234644:231.799446881109]
  set logscale x
  set xtics noenhanced offset 0, 0.25 ('5' 5, '20' 20, '50' 50, '200' 200)
  unset logscale y
  set yrange [-0.03:1.03]
  set ytics noenhanced offset 0.4, 0 ('0' 0, '0.5' 0.5, '1' 1)
  set label 'kinks' at screen 0.2841, 0.7116 center noenhanced
  set label either('n', '$n$') at screen 0.2841, 0.5015 center noenhanced
  set label 'share solved' at screen 0.0190, 0.6224 center rotate by 90 noenhanced
  plot NaN, \
    $data13 using ($1*0.9358):2:3:4 with yerrorbars ls 1, \
    $data13 using ($1*0.9358):2 with linespoints ls 1, \
    $data14 using ($1*0.9609):2:3:4 with yerrorbars ls 2, \
    $data14 using ($1*0.9609):2 with linespoints ls 2, \
    $data15 using ($1*0.9868):2:3:4 with yerrorbars ls 3, \
    $data15 using ($1*0.9868):2 with linespoints ls 3, \
    $data16 using ($1*1.0134):2:3:4 with yerrorbars ls 5, \
    $data16 using ($1*1.0134):2 with linespoints ls 5, \
    $data17 using ($1*1.0406):2:3:4 with yerrorbars ls 6, \
    $data17 using ($1*1.0406):2 with linespoints ls 6, \
    $data18 using ($1*1.0687):2:3:4 with yerrorbars ls 4, \
    $data18 using ($1*1.0687):2 with linespoints ls 4
  unset label; unset arrow
  # Panel 4
  set lmargin at screen 0.6393; set rmargin at screen 0.9766
  set tmargin at screen 0.6947; set bmargin at screen 0.5501
  set xrange [4.31407414234644:231.799446881109]
  set logscale x
  set xtics noenhanced offset 0, 0.25 ('5' 5, '20' 20, '50' 50, '200' 200)
  set yrange [2.62866079997255:18637.4477278312]
  set logscale y
  set ytics enhanced offset 0.4, 0 (either('10^{/*1.1 1}', '10$^{\mbox{\fontsize{7}{7}\selectfont 1}}$') 10, either('10^{/*1.1 2}', '10$^{\mbox{\fontsize{7}{7}\selectfont 2}}$') 100, either('10^{/*1.1 3}', '10$^{\mbox{\fontsize{7}{7}\selectfont 3}}$') 1000, either('10^{/*1.1 4}', '10$^{\mbox{\fontsize{7}{7}\selectfont 4}}$') 10000)
  set label 'kinks' at screen 0.8079, 0.7116 center noenhanced
  set label either('n', '$n$') at screen 0.8079, 0.5015 center noenhanced
  set label 'ERT in' at screen 0.5190, 0.6224 center rotate by 90 noenhanced
  set label 'evaluations' at screen 0.5461, 0.6224 center rotate by 90 noenhanced
  plot NaN, \
    $data19 using ($1*0.9358):2:3:4 with yerrorbars ls 1, \
    $data19 using ($1*0.9358):2 with linespoints ls 1, \
    $data20 using ($1*0.9609):2:3:4 with yerrorbars ls 2, \
    $data20 using ($1*0.9609):2 with linespoints ls 2, \
    $data21 using ($1*0.9868):2:3:4 with yerrorbars ls 3, \
    $data21 using ($1*0.9868):2 with linespoints ls 3, \
    $data22 using ($1*1.0134):2:3:4 with yerrorbars ls 5, \
    $data22 using ($1*1.0134):2 with linespoints ls 5, \
    $data23 using ($1*1.0406):2:3:4 with yerrorbars ls 6, \
    $data23 using ($1*1.0406):2 with linespoints ls 6, \
    $data24 using ($1*1.0687):2:3:4 with yerrorbars ls 4, \
    $data24 using ($1*1.0687):2 with linespoints ls 4
  unset label; unset arrow
  # Panel 5
  set lmargin at screen 0.0916; set rmargin at screen 0.4766
  set tmargin at screen 0.4529; set bmargin at screen 0.3082
  set xrange [9.20187650624875:86.9387890020846]
  set logscale x
  set xtics noenhanced offset 0, 0.25 ('10' 10, '20' 20, '40' 40, '80' 80)
  unset logscale y
  set yrange [-0.03:1.03]
  set ytics noenhanced offset 0.4, 0 ('0' 0, '0.5' 0.5, '1' 1)
  set label 'sparse-recovery' at screen 0.2841, 0.4698 center noenhanced
  set label either('n', '$n$') at screen 0.2841, 0.2596 center noenhanced
  set label 'share solved' at screen 0.0190, 0.3805 center rotate by 90 noenhanced
  plot NaN, \
    $data25 using ($1*0.9633):2:3:4 with yerrorbars ls 1, \
    $data25 using ($1*0.9633):2 with linespoints ls 1, \
    $data26 using ($1*0.9778):2:3:4 with yerrorbars ls 2, \
    $data26 using ($1*0.9778):2 with linespoints ls 2, \
    $data27 using ($1*0.9925):2:3:4 with yerrorbars ls 3, \
    $data27 using ($1*0.9925):2 with linespoints ls 3, \
    $data28 using ($1*1.0075):2:3:4 with yerrorbars ls 5, \
    $data28 using ($1*1.0075):2 with linespoints ls 5, \
    $data29 using ($1*1.0227):2:3:4 with yerrorbars ls 6, \
    $data29 using ($1*1.0227):2 with linespoints ls 6, \
    $data30 using ($1*1.0381):2:3:4 with yerrorbars ls 4, \
    $data30 using ($1*1.0381):2 with linespoints ls 4
  unset label; unset arrow
  # Panel 6
  set lmargin at screen 0.6393; set rmargin at screen 0.9766
  set tmargin at screen 0.4529; set bmargin at screen 0.3082
  set xrange [9.20187650624875:86.9387890020846]
  set logscale x
  set xtics noenhanced offset 0, 0.25 ('10' 10, '20' 20, '40' 40, '80' 80)
  set yrange [8.18790532252469:2378.13239733675]
  set logscale y
  set ytics enhanced offset 0.4, 0 ('10' 10, '100' 100, '1000' 1000)
  set label 'sparse-recovery' at screen 0.8079, 0.4698 center noenhanced
  set label either('n', '$n$') at screen 0.8079, 0.2596 center noenhanced
  set label 'ERT in' at screen 0.5190, 0.3805 center rotate by 90 noenhanced
  set label 'evaluations' at screen 0.5461, 0.3805 center rotate by 90 noenhanced
  plot NaN, \
    $data31 using ($1*0.9633):2:3:4 with yerrorbars ls 1, \
    $data31 using ($1*0.9633):2 with linespoints ls 1, \
    $data32 using ($1*0.9778):2:3:4 with yerrorbars ls 2, \
    $data32 using ($1*0.9778):2 with linespoints ls 2, \
    $data33 using ($1*0.9925):2:3:4 with yerrorbars ls 3, \
    $data33 using ($1*0.9925):2 with linespoints ls 3, \
    $data34 using ($1*1.0075):2:3:4 with yerrorbars ls 5, \
    $data34 using ($1*1.0075):2 with linespoints ls 5, \
    $data35 using ($1*1.0227):2:3:4 with yerrorbars ls 6, \
    $data35 using ($1*1.0227):2 with linespoints ls 6, \
    $data36 using ($1*1.0381):2:3:4 with yerrorbars ls 4, \
    $data36 using ($1*1.0381):2 with linespoints ls 4
  unset label; unset arrow
  # Panel 7
  set lmargin at screen 0.0916; set rmargin at screen 0.4766
  set tmargin at screen 0.2110; set bmargin at screen 0.0664
  set xrange [4.60093825312437:43.4693945010423]
  set logscale x
  set xtics noenhanced offset 0, 0.25 ('5' 5, '10' 10, '20' 20, '40' 40)
  unset logscale y
  set yrange [-0.03:1.03]
  set ytics noenhanced offset 0.4, 0 ('0' 0, '0.5' 0.5, '1' 1)
  set label 'trimmed-fit' at screen 0.2841, 0.2279 center noenhanced
  set label either('n', '$n$') at screen 0.2841, 0.0178 center noenhanced
  set label 'share solved' at screen 0.0190, 0.1387 center rotate by 90 noenhanced
  plot NaN, \
    $data37 using ($1*0.9633):2:3:4 with yerrorbars ls 1, \
    $data37 using ($1*0.9633):2 with linespoints ls 1, \
    $data38 using ($1*0.9778):2:3:4 with yerrorbars ls 2, \
    $data38 using ($1*0.9778):2 with linespoints ls 2, \
    $data39 using ($1*0.9925):2:3:4 with yerrorbars ls 3, \
    $data39 using ($1*0.9925):2 with linespoints ls 3, \
    $data40 using ($1*1.0075):2:3:4 with yerrorbars ls 5, \
    $data40 using ($1*1.0075):2 with linespoints ls 5, \
    $data41 using ($1*1.0227):2:3:4 with yerrorbars ls 6, \
    $data41 using ($1*1.0227):2 with linespoints ls 6, \
    $data42 using ($1*1.0381):2:3:4 with yerrorbars ls 4, \
    $data42 using ($1*1.0381):2 with linespoints ls 4
  unset label; unset arrow
  # Panel 8
  set lmargin at screen 0.6393; set rmargin at screen 0.9766
  set tmargin at screen 0.2110; set bmargin at screen 0.0664
  set xrange [4.60093825312437:43.4693945010423]
  set logscale x
  set xtics noenhanced offset 0, 0.25 ('5' 5, '10' 10, '20' 20, '40' 40)
  set yrange [12.6332461270956:4235.31514254089]
  set logscale y
  set ytics noenhanced offset 0.4, 0 ('20' 20, '50' 50, '100' 100, '200' 200, '500' 500, '1000' 1000, '2000' 2000)
  set label 'trimmed-fit' at screen 0.8079, 0.2279 center noenhanced
  set label either('n', '$n$') at screen 0.8079, 0.0178 center noenhanced
  set label 'ERT in' at screen 0.5190, 0.1387 center rotate by 90 noenhanced
  set label 'evaluations' at screen 0.5461, 0.1387 center rotate by 90 noenhanced
  plot NaN, \
    $data43 using ($1*0.9633):2:3:4 with yerrorbars ls 1, \
    $data43 using ($1*0.9633):2 with linespoints ls 1, \
    $data44 using ($1*0.9778):2:3:4 with yerrorbars ls 2, \
    $data44 using ($1*0.9778):2 with linespoints ls 2, \
    $data45 using ($1*0.9925):2:3:4 with yerrorbars ls 3, \
    $data45 using ($1*0.9925):2 with linespoints ls 3, \
    $data46 using ($1*1.0075):2:3:4 with yerrorbars ls 5, \
    $data46 using ($1*1.0075):2 with linespoints ls 5, \
    $data47 using ($1*1.0227):2:3:4 with yerrorbars ls 6, \
    $data47 using ($1*1.0227):2 with linespoints ls 6, \
    $data48 using ($1*1.0381):2:3:4 with yerrorbars ls 4, \
    $data48 using ($1*1.0381):2 with linespoints ls 4
  unset label; unset arrow
  unset multiplot
  unset output
}
