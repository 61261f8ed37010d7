# Edit freely, and redraw with: gnuplot THIS_FILE
set encoding utf8
stem = './scale'
formats = 'svg tex'  # Any of svg, pdf, png and tex.
width = 369  # In points, 72 to the inch.
height = 244
size = 8
font = sprintf('%s,%g', 'Times', size)
either(plain, latex) = format eq 'tex' ? latex : plain

set style line 1 lc rgb '#0072B2' lw 1.1 dt solid pt 7 ps 0.6
set style line 2 lc rgb '#D55E00' lw 1.1 dt (8,4) pt 4 ps 0.6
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
0.01 0 0 0.115703308222
0.1 0 0 0.115703308222
1 0.0333333333333 0.00084357092663 0.172169455633
10 0 0 0.115703308222
100 0 0 0.115703308222
EOD
$data2 << EOD
0.01 0 0 0.115703308222
0.1 0 0 0.115703308222
1 0.733333333333 0.541106348605 0.877205190128
10 0.333333333333 0.172874221526 0.52812004479
100 0 0 0.115703308222
EOD
$data3 << EOD
0.01 0 0 0.115703308222
0.1 0 0 0.115703308222
1 0 0 0.115703308222
10 0 0 0.115703308222
100 0 0 0.115703308222
EOD
$data4 << EOD
0.01 0.933333333333 0.779264598477 0.991821865539
0.1 0.933333333333 0.779264598477 0.991821865539
1 0.933333333333 0.779264598477 0.991821865539
10 0.933333333333 0.779264598477 0.991821865539
100 0.933333333333 0.779264598477 0.991821865539
EOD
$data5 << EOD
0.01 1 0.884296691778 1
0.1 1 0.884296691778 1
1 1 0.884296691778 1
10 1 0.884296691778 1
100 1 0.884296691778 1
EOD
# Panel 2. The columns are x, y and, if there is a spread, its ends.
$data6 << EOD
0.01 0 0 0.115703308222
0.1 0 0 0.115703308222
1 0 0 0.115703308222
10 0.833333333333 0.652788301166 0.943578303532
100 0.0333333333333 0.00084357092663 0.172169455633
EOD
$data7 << EOD
0.01 0 0 0.115703308222
0.1 1 0.884296691778 1
1 1 0.884296691778 1
10 1 0.884296691778 1
100 1 0.884296691778 1
EOD
$data8 << EOD
0.01 1 0.884296691778 1
0.1 1 0.884296691778 1
1 1 0.884296691778 1
10 1 0.884296691778 1
100 1 0.884296691778 1
EOD
$data9 << EOD
0.01 1 0.884296691778 1
0.1 1 0.884296691778 1
1 1 0.884296691778 1
10 1 0.884296691778 1
100 1 0.884296691778 1
EOD
$data10 << EOD
0.01 1 0.884296691778 1
0.1 1 0.884296691778 1
1 1 0.884296691778 1
10 1 0.884296691778 1
100 1 0.884296691778 1
EOD
# Panel 3. The columns are x, y and, if there is a spread, its ends.
$data11 << EOD
0.01 0.0333333333333 0.00084357092663 0.172169455633
0.1 0.533333333333 0.343255238161 0.716581920816
1 0.833333333333 0.652788301166 0.943578303532
10 0.5 0.312970285868 0.687029714132
100 0 0 0.115703308222
EOD
$data12 << EOD
0.01 0 0 0.115703308222
0.1 0.5 0.312970285868 0.687029714132
1 0.9 0.734711549526 0.97888286297
10 0.6 0.406034930052 0.773442351171
100 0.0333333333333 0.00084357092663 0.172169455633
EOD
$data13 << EOD
0.01 0.966666666667 0.827830544367 0.999156429073
0.1 0.966666666667 0.827830544367 0.999156429073
1 0.966666666667 0.827830544367 0.999156429073
10 0.966666666667 0.827830544367 0.999156429073
100 0.966666666667 0.827830544367 0.999156429073
EOD
$data14 << EOD
0.01 1 0.884296691778 1
0.1 1 0.884296691778 1
1 1 0.884296691778 1
10 1 0.884296691778 1
100 1 0.884296691778 1
EOD
$data15 << EOD
0.01 0.966666666667 0.827830544367 0.999156429073
0.1 1 0.884296691778 1
1 1 0.884296691778 1
10 1 0.884296691778 1
100 0.966666666667 0.827830544367 0.999156429073
EOD
# Panel 4. The columns are x, y and, if there is a spread, its ends.
$data16 << EOD
0.01 0.666666666667 0.47187995521 0.827125778474
0.1 0.933333333333 0.779264598477 0.991821865539
1 0.9 0.734711549526 0.97888286297
10 0.966666666667 0.827830544367 0.999156429073
100 0.8 0.614333489003 0.922864487999
EOD
$data17 << EOD
0.01 0.666666666667 0.47187995521 0.827125778474
0.1 0.933333333333 0.779264598477 0.991821865539
1 0.9 0.734711549526 0.97888286297
10 0.966666666667 0.827830544367 0.999156429073
100 0.8 0.614333489003 0.922864487999
EOD
$data18 << EOD
0.01 1 0.884296691778 1
0.1 1 0.884296691778 1
1 1 0.884296691778 1
10 1 0.884296691778 1
100 1 0.884296691778 1
EOD
$data19 << EOD
0.01 1 0.884296691778 1
0.1 1 0.884296691778 1
1 1 0.884296691778 1
10 1 0.884296691778 1
100 1 0.884296691778 1
EOD
$data20 << EOD
0.01 1 0.884296691778 1
0.1 1 0.884296691778 1
1 1 0.884296691778 1
10 1 0.884296691778 1
100 1 0.884296691778 1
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
  set arrow from screen 0.0986, 0.9672 to screen 0.1637, 0.9672 nohead ls 1
  set label '' at screen 0.1312, 0.9672 point ls 1
  set label 'one' at screen 0.1745, 0.9672 left noenhanced
  set arrow from screen 0.2431, 0.9672 to screen 0.3081, 0.9672 nohead ls 2
  set label '' at screen 0.2756, 0.9672 point ls 2
  set label 'two' at screen 0.3190, 0.9672 left noenhanced
  set arrow from screen 0.3859, 0.9672 to screen 0.4509, 0.9672 nohead ls 5
  set label '' at screen 0.4184, 0.9672 point ls 5
  set label 'fast-one' at screen 0.4618, 0.9672 left noenhanced
  set arrow from screen 0.5840, 0.9672 to screen 0.6491, 0.9672 nohead ls 6
  set label '' at screen 0.6165, 0.9672 point ls 6
  set label 'fast-two' at screen 0.6599, 0.9672 left noenhanced
  set arrow from screen 0.7805, 0.9672 to screen 0.8455, 0.9672 nohead ls 4
  set label '' at screen 0.8130, 0.9672 point ls 4
  set label 'fast' at screen 0.8564, 0.9672 left noenhanced
  set lmargin at screen 0.0916; set rmargin at screen 0.4730
  set tmargin at screen 0.8770; set bmargin at screen 0.5967
  set xrange [0.00691830970918937:144.543977074593]
  set logscale x
  set xtics noenhanced offset 0, 0.25 ('0.01' 0.01, '0.1' 0.1, '1' 1, '10' 10, '100' 100)
  unset logscale y
  set yrange [-0.03:1.03]
  set ytics noenhanced offset 0.4, 0 ('0' 0, '0.5' 0.5, '1' 1)
  set label 'max-difference n=200' at screen 0.2823, 0.9098 center noenhanced
  set label either('factor on f', 'factor on $f$') at screen 0.2823, 0.5025 center noenhanced
  set label 'share solved' at screen 0.0190, 0.7369 center rotate by 90 noenhanced
  plot NaN, \
    $data1 using ($1*0.8529):2:3:4 with yerrorbars ls 1, \
    $data1 using ($1*0.8529):2 with linespoints ls 1, \
    $data2 using ($1*0.9235):2:3:4 with yerrorbars ls 2, \
    $data2 using ($1*0.9235):2 with linespoints ls 2, \
    $data3 using ($1*1.0000):2:3:4 with yerrorbars ls 5, \
    $data3 using ($1*1.0000):2 with linespoints ls 5, \
    $data4 using ($1*1.0828):2:3:4 with yerrorbars ls 6, \
    $data4 using ($1*1.0828):2 with linespoints ls 6, \
    $data5 using ($1*1.1725):2:3:4 with yerrorbars ls 4, \
    $data5 using ($1*1.1725):2 with linespoints ls 4
  unset label; unset arrow
  # Panel 2
  set lmargin at screen 0.5916; set rmargin at screen 0.9730
  set tmargin at screen 0.8770; set bmargin at screen 0.5967
  set xrange [0.00691830970918937:144.543977074593]
  set logscale x
  set xtics noenhanced offset 0, 0.25 ('0.01' 0.01, '0.1' 0.1, '1' 1, '10' 10, '100' 100)
  unset logscale y
  set yrange [-0.03:1.03]
  set ytics noenhanced offset 0.4, 0 ('0' 0, '0.5' 0.5, '1' 1)
  set label 'kinks n=200' at screen 0.7823, 0.9098 center noenhanced
  set label either('factor on f', 'factor on $f$') at screen 0.7823, 0.5025 center noenhanced
  set label 'share solved' at screen 0.5190, 0.7369 center rotate by 90 noenhanced
  plot NaN, \
    $data6 using ($1*0.8529):2:3:4 with yerrorbars ls 1, \
    $data6 using ($1*0.8529):2 with linespoints ls 1, \
    $data7 using ($1*0.9235):2:3:4 with yerrorbars ls 2, \
    $data7 using ($1*0.9235):2 with linespoints ls 2, \
    $data8 using ($1*1.0000):2:3:4 with yerrorbars ls 5, \
    $data8 using ($1*1.0000):2 with linespoints ls 5, \
    $data9 using ($1*1.0828):2:3:4 with yerrorbars ls 6, \
    $data9 using ($1*1.0828):2 with linespoints ls 6, \
    $data10 using ($1*1.1725):2:3:4 with yerrorbars ls 4, \
    $data10 using ($1*1.1725):2 with linespoints ls 4
  unset label; unset arrow
  # Panel 3
  set lmargin at screen 0.0916; set rmargin at screen 0.4730
  set tmargin at screen 0.4082; set bmargin at screen 0.1279
  set xrange [0.00691830970918937:144.543977074593]
  set logscale x
  set xtics noenhanced offset 0, 0.25 ('0.01' 0.01, '0.1' 0.1, '1' 1, '10' 10, '100' 100)
  unset logscale y
  set yrange [-0.03:1.03]
  set ytics noenhanced offset 0.4, 0 ('0' 0, '0.5' 0.5, '1' 1)
  set label 'sparse-recovery n=20' at screen 0.2823, 0.4410 center noenhanced
  set label either('factor on f', 'factor on $f$') at screen 0.2823, 0.0336 center noenhanced
  set label 'share solved' at screen 0.0190, 0.2680 center rotate by 90 noenhanced
  plot NaN, \
    $data11 using ($1*0.8529):2:3:4 with yerrorbars ls 1, \
    $data11 using ($1*0.8529):2 with linespoints ls 1, \
    $data12 using ($1*0.9235):2:3:4 with yerrorbars ls 2, \
    $data12 using ($1*0.9235):2 with linespoints ls 2, \
    $data13 using ($1*1.0000):2:3:4 with yerrorbars ls 5, \
    $data13 using ($1*1.0000):2 with linespoints ls 5, \
    $data14 using ($1*1.0828):2:3:4 with yerrorbars ls 6, \
    $data14 using ($1*1.0828):2 with linespoints ls 6, \
    $data15 using ($1*1.1725):2:3:4 with yerrorbars ls 4, \
    $data15 using ($1*1.1725):2 with linespoints ls 4
  unset label; unset arrow
  # Panel 4
  set lmargin at screen 0.5916; set rmargin at screen 0.9730
  set tmargin at screen 0.4082; set bmargin at screen 0.1279
  set xrange [0.00691830970918937:144.543977074593]
  set logscale x
  set xtics noenhanced offset 0, 0.25 ('0.01' 0.01, '0.1' 0.1, '1' 1, '10' 10, '100' 100)
  unset logscale y
  set yrange [-0.03:1.03]
  set ytics noenhanced offset 0.4, 0 ('0' 0, '0.5' 0.5, '1' 1)
  set label 'trimmed-fit n=10' at screen 0.7823, 0.4410 center noenhanced
  set label either('factor on f', 'factor on $f$') at screen 0.7823, 0.0336 center noenhanced
  set label 'share solved' at screen 0.5190, 0.2680 center rotate by 90 noenhanced
  plot NaN, \
    $data16 using ($1*0.8529):2:3:4 with yerrorbars ls 1, \
    $data16 using ($1*0.8529):2 with linespoints ls 1, \
    $data17 using ($1*0.9235):2:3:4 with yerrorbars ls 2, \
    $data17 using ($1*0.9235):2 with linespoints ls 2, \
    $data18 using ($1*1.0000):2:3:4 with yerrorbars ls 5, \
    $data18 using ($1*1.0000):2 with linespoints ls 5, \
    $data19 using ($1*1.0828):2:3:4 with yerrorbars ls 6, \
    $data19 using ($1*1.0828):2 with linespoints ls 6, \
    $data20 using ($1*1.1725):2:3:4 with yerrorbars ls 4, \
    $data20 using ($1*1.1725):2 with linespoints ls 4
  unset label; unset arrow
  unset multiplot
  unset output
}
