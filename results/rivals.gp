# Edit freely, and redraw with: gnuplot THIS_FILE
set encoding utf8
stem = './rivals'
formats = 'svg tex'  # Any of svg, pdf, png and tex.
width = 369  # In points, 72 to the inch.
height = 255
size = 8
font = sprintf('%s,%g', 'Times', size)
either(plain, latex) = format eq 'tex' ? latex : plain

set style line 2 lc rgb '#D55E00' lw 1.1 dt (8,4) pt 4 ps 0.6
set style line 7 lc rgb '#56B4E9' lw 1.1 dt (2,3,2,8) pt 5 ps 0.6
set style line 8 lc rgb '#882255' lw 1.1 dt (8,3,2,3,2,3) pt 6 ps 0.6
set style line 9 lc rgb '#0072B2' lw 1.1 dt (2,6) pt 13 ps 0.6
set style line 10 lc rgb '#D55E00' lw 1.1 dt solid pt 8 ps 0.6
set style line 13 lc rgb '#CC79A7' lw 1.1 dt (12,3,2,3) pt 15 ps 0.6
set style line 14 lc rgb '#E69F00' lw 1.1 dt (4,4) pt 7 ps 0.6
set border lw 0.6
set tics nomirror out scale 0.5
set grid lc rgb '#E4E4E4' lw 0.4 dt solid
set clip two
set errorbars 0.4 dt solid lw 0.7
set pointintervalbox 0.01  # Or a marker with bars blanks out its neighbours; 0 would mean 1.
unset key

# Panel 1. The columns are x, y and, if there is a spread, its ends.
$data1 << EOD
5 0.78 0.640388111434 0.884734173962
20 0.64 0.491931352286 0.770842933179
50 0.62 0.471749163053 0.7534989222
200 0.52 0.374151945079 0.663394908397
EOD
$data2 << EOD
5 0.98 0.893530454289 0.999493772017
20 0.44 0.299907220928 0.587455877058
50 0.14 0.0581917003404 0.267396002497
200 0.04 0.00488143342616 0.137137625604
EOD
$data3 << EOD
5 0.92 0.807657216404 0.977772036345
20 0.62 0.471749163053 0.7534989222
50 0.28 0.162310600707 0.424905357016
200 0.14 0.0581917003404 0.267396002497
EOD
$data4 << EOD
5 0.8 0.662816891617 0.899697762527
20 0.24 0.130609916197 0.381690748104
50 0.06 0.0125485878353 0.165481946604
200 0 0 0.0711217364642
EOD
$data5 << EOD
5 0.56 0.412544122942 0.700092779072
20 0.28 0.162310600707 0.424905357016
50 0.1 0.033275093589 0.218135366434
200 0 0 0.0711217364642
EOD
$data6 << EOD
5 1 0.928878263536 1
20 0.92 0.807657216404 0.977772036345
50 0.5 0.35527299713 0.64472700287
200 0.1 0.033275093589 0.218135366434
EOD
$data7 << EOD
5 1 0.928878263536 1
20 0.66 0.512347512278 0.787945286565
50 0.24 0.130609916197 0.381690748104
200 0.04 0.00488143342616 0.137137625604
EOD
# Panel 2. The columns are x, y and, if there is a spread, its ends.
$data8 << EOD
5 1 0.928878263536 1
20 1 0.928878263536 1
50 1 0.928878263536 1
200 1 0.928878263536 1
EOD
$data9 << EOD
5 1 0.928878263536 1
20 0.92 0.807657216404 0.977772036345
50 0.86 0.732603997503 0.94180829966
200 0.56 0.412544122942 0.700092779072
EOD
$data10 << EOD
5 1 0.928878263536 1
20 1 0.928878263536 1
50 1 0.928878263536 1
200 1 0.928878263536 1
EOD
$data11 << EOD
5 0.96 0.862862374396 0.995118566574
20 0 0 0.0711217364642
50 0 0 0.0711217364642
200 0 0 0.0711217364642
EOD
$data12 << EOD
5 1 0.928878263536 1
20 0.94 0.834518053396 0.987451412165
50 0.98 0.893530454289 0.999493772017
200 1 0.928878263536 1
EOD
$data13 << EOD
5 1 0.928878263536 1
20 1 0.928878263536 1
50 1 0.928878263536 1
200 1 0.928878263536 1
EOD
$data14 << EOD
5 1 0.928878263536 1
20 1 0.928878263536 1
50 1 0.928878263536 1
200 1 0.928878263536 1
EOD
# Panel 3. The columns are x, y and, if there is a spread, its ends.
$data15 << EOD
10 0.98 0.893530454289 0.999493772017
20 0.9 0.781864633566 0.966724906411
40 0.94 0.834518053396 0.987451412165
80 0.88 0.756898683294 0.954664679226
EOD
$data16 << EOD
10 0.96 0.862862374396 0.995118566574
20 0.9 0.781864633566 0.966724906411
40 0.86 0.732603997503 0.94180829966
80 0.68 0.533006159885 0.804795805337
EOD
$data17 << EOD
10 0.98 0.893530454289 0.999493772017
20 0.94 0.834518053396 0.987451412165
40 0.86 0.732603997503 0.94180829966
80 0.88 0.756898683294 0.954664679226
EOD
$data18 << EOD
10 0.94 0.834518053396 0.987451412165
20 0.66 0.512347512278 0.787945286565
40 0.38 0.2465010778 0.528250836947
80 0.02 0.000506227983041 0.106469545711
EOD
$data19 << EOD
10 0.64 0.491931352286 0.770842933179
20 0.16 0.0717007671833 0.291126306595
40 0 0 0.0711217364642
80 0 0 0.0711217364642
EOD
$data20 << EOD
10 1 0.928878263536 1
20 1 0.928878263536 1
40 0.64 0.491931352286 0.770842933179
80 0 0 0.0711217364642
EOD
$data21 << EOD
10 1 0.928878263536 1
20 0.78 0.640388111434 0.884734173962
40 0.56 0.412544122942 0.700092779072
80 0.32 0.195204194663 0.466993840115
EOD
# Panel 4. The columns are x, y and, if there is a spread, its ends.
$data22 << EOD
5 1 0.928878263536 1
10 1 0.928878263536 1
20 0.88 0.756898683294 0.954664679226
40 0.78 0.640388111434 0.884734173962
EOD
$data23 << EOD
5 0.98 0.893530454289 0.999493772017
10 0.98 0.893530454289 0.999493772017
20 0.8 0.662816891617 0.899697762527
40 0.62 0.471749163053 0.7534989222
EOD
$data24 << EOD
5 0.68 0.533006159885 0.804795805337
10 0.44 0.299907220928 0.587455877058
20 0.18 0.0857620781097 0.314369411286
40 0.06 0.0125485878353 0.165481946604
EOD
$data25 << EOD
5 0.44 0.299907220928 0.587455877058
10 0.22 0.115265826038 0.359611888566
20 0.12 0.0453353207737 0.243101316706
40 0.02 0.000506227983041 0.106469545711
EOD
$data26 << EOD
5 1 0.928878263536 1
10 1 0.928878263536 1
20 0.82 0.685630588714 0.91423792189
40 0.54 0.393241976117 0.681850821431
EOD
$data27 << EOD
5 1 0.928878263536 1
10 1 0.928878263536 1
20 0.92 0.807657216404 0.977772036345
40 0.16 0.0717007671833 0.291126306595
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
  set arrow from screen 0.0878, 0.9686 to screen 0.1528, 0.9686 nohead ls 2
  set label '' at screen 0.1203, 0.9686 point ls 2
  set label 'two' at screen 0.1637, 0.9686 left noenhanced
  set arrow from screen 0.3499, 0.9686 to screen 0.4149, 0.9686 nohead ls 7
  set label '' at screen 0.3824, 0.9686 point ls 7
  set label 'bdca' at screen 0.4257, 0.9686 left noenhanced
  set arrow from screen 0.5290, 0.9686 to screen 0.5940, 0.9686 nohead ls 8
  set label '' at screen 0.5615, 0.9686 point ls 8
  set label 'pra' at screen 0.6049, 0.9686 left noenhanced
  set arrow from screen 0.6821, 0.9686 to screen 0.7472, 0.9686 nohead ls 13
  set label '' at screen 0.7146, 0.9686 point ls 13
  set label 'classical-dca' at screen 0.7580, 0.9686 left noenhanced
  set arrow from screen 0.0878, 0.9255 to screen 0.1528, 0.9255 nohead ls 14
  set label '' at screen 0.1203, 0.9255 point ls 14
  set label 'perturbed-dca' at screen 0.1637, 0.9255 left noenhanced
  set arrow from screen 0.3499, 0.9255 to screen 0.4149, 0.9255 nohead ls 9
  set label '' at screen 0.3824, 0.9255 point ls 9
  set label 'bundle' at screen 0.4257, 0.9255 left noenhanced
  set arrow from screen 0.5290, 0.9255 to screen 0.5940, 0.9255 nohead ls 10
  set label '' at screen 0.5615, 0.9255 point ls 10
  set label 'bfgs' at screen 0.6049, 0.9255 left noenhanced
  set lmargin at screen 0.0916; set rmargin at screen 0.4766
  set tmargin at screen 0.8392; set bmargin at screen 0.5710
  set xrange [4.31407414234644:231.799446881109]
  set logscale x
  set xtics noenhanced offset 0, 0.25 ('5' 5, '20' 20, '50' 50, '200' 200)
  unset logscale y
  set yrange [-0.03:1.03]
  set ytics noenhanced offset 0.4, 0 ('0' 0, '0.5' 0.5, '1' 1)
  set label 'max-difference' at screen 0.2841, 0.8706 center noenhanced
  set label either('n', '$n$') at screen 0.2841, 0.4808 center noenhanced
  set label 'share solved' at screen 0.0190, 0.7051 center rotate by 90 noenhanced
  plot NaN, \
    $data1 using ($1*0.9340):2:3:4 with yerrorbars ls 2, \
    $data1 using ($1*0.9340):2 with linespoints ls 2, \
    $data2 using ($1*0.9555):2:3:4 with yerrorbars ls 7, \
    $data2 using ($1*0.9555):2 with linespoints ls 7, \
    $data3 using ($1*0.9775):2:3:4 with yerrorbars ls 8, \
    $data3 using ($1*0.9775):2 with linespoints ls 8, \
    $data4 using ($1*1.0000):2:3:4 with yerrorbars ls 13, \
    $data4 using ($1*1.0000):2 with linespoints ls 13, \
    $data5 using ($1*1.0230):2:3:4 with yerrorbars ls 14, \
    $data5 using ($1*1.0230):2 with linespoints ls 14, \
    $data6 using ($1*1.0466):2:3:4 with yerrorbars ls 9, \
    $data6 using ($1*1.0466):2 with linespoints ls 9, \
    $data7 using ($1*1.0707):2:3:4 with yerrorbars ls 10, \
    $data7 using ($1*1.0707):2 with linespoints ls 10
  unset label; unset arrow
  # Panel 2
  set lmargin at screen 0.5916; set rmargin at screen 0.9766
  set tmargin at screen 0.8392; set bmargin at screen 0.5710
  set xrange [4.31407414234644:231.799446881109]
  set logscale x
  set xtics noenhanced offset 0, 0.25 ('5' 5, '20' 20, '50' 50, '200' 200)
  unset logscale y
  set yrange [-0.03:1.03]
  set ytics noenhanced offset 0.4, 0 ('0' 0, '0.5' 0.5, '1' 1)
  set label 'kinks' at screen 0.7841, 0.8706 center noenhanced
  set label either('n', '$n$') at screen 0.7841, 0.4808 center noenhanced
  set label 'share solved' at screen 0.5190, 0.7051 center rotate by 90 noenhanced
  plot NaN, \
    $data8 using ($1*0.9340):2:3:4 with yerrorbars ls 2, \
    $data8 using ($1*0.9340):2 with linespoints ls 2, \
    $data9 using ($1*0.9555):2:3:4 with yerrorbars ls 7, \
    $data9 using ($1*0.9555):2 with linespoints ls 7, \
    $data10 using ($1*0.9775):2:3:4 with yerrorbars ls 8, \
    $data10 using ($1*0.9775):2 with linespoints ls 8, \
    $data11 using ($1*1.0000):2:3:4 with yerrorbars ls 13, \
    $data11 using ($1*1.0000):2 with linespoints ls 13, \
    $data12 using ($1*1.0230):2:3:4 with yerrorbars ls 14, \
    $data12 using ($1*1.0230):2 with linespoints ls 14, \
    $data13 using ($1*1.0466):2:3:4 with yerrorbars ls 9, \
    $data13 using ($1*1.0466):2 with linespoints ls 9, \
    $data14 using ($1*1.0707):2:3:4 with yerrorbars ls 10, \
    $data14 using ($1*1.0707):2 with linespoints ls 10
  unset label; unset arrow
  # Panel 3
  set lmargin at screen 0.0916; set rmargin at screen 0.4766
  set tmargin at screen 0.3906; set bmargin at screen 0.1224
  set xrange [9.20187650624875:86.9387890020846]
  set logscale x
  set xtics noenhanced offset 0, 0.25 ('10' 10, '20' 20, '40' 40, '80' 80)
  unset logscale y
  set yrange [-0.03:1.03]
  set ytics noenhanced offset 0.4, 0 ('0' 0, '0.5' 0.5, '1' 1)
  set label 'sparse-recovery' at screen 0.2841, 0.4220 center noenhanced
  set label either('n', '$n$') at screen 0.2841, 0.0322 center noenhanced
  set label 'share solved' at screen 0.0190, 0.2565 center rotate by 90 noenhanced
  plot NaN, \
    $data15 using ($1*0.9622):2:3:4 with yerrorbars ls 2, \
    $data15 using ($1*0.9622):2 with linespoints ls 2, \
    $data16 using ($1*0.9747):2:3:4 with yerrorbars ls 7, \
    $data16 using ($1*0.9747):2 with linespoints ls 7, \
    $data17 using ($1*0.9872):2:3:4 with yerrorbars ls 8, \
    $data17 using ($1*0.9872):2 with linespoints ls 8, \
    $data18 using ($1*1.0000):2:3:4 with yerrorbars ls 13, \
    $data18 using ($1*1.0000):2 with linespoints ls 13, \
    $data19 using ($1*1.0129):2:3:4 with yerrorbars ls 14, \
    $data19 using ($1*1.0129):2 with linespoints ls 14, \
    $data20 using ($1*1.0260):2:3:4 with yerrorbars ls 9, \
    $data20 using ($1*1.0260):2 with linespoints ls 9, \
    $data21 using ($1*1.0393):2:3:4 with yerrorbars ls 10, \
    $data21 using ($1*1.0393):2 with linespoints ls 10
  unset label; unset arrow
  # Panel 4
  set lmargin at screen 0.5916; set rmargin at screen 0.9766
  set tmargin at screen 0.3906; set bmargin at screen 0.1224
  set xrange [4.60093825312437:43.4693945010423]
  set logscale x
  set xtics noenhanced offset 0, 0.25 ('5' 5, '10' 10, '20' 20, '40' 40)
  unset logscale y
  set yrange [-0.03:1.03]
  set ytics noenhanced offset 0.4, 0 ('0' 0, '0.5' 0.5, '1' 1)
  set label 'trimmed-fit' at screen 0.7841, 0.4220 center noenhanced
  set label either('n', '$n$') at screen 0.7841, 0.0322 center noenhanced
  set label 'share solved' at screen 0.5190, 0.2565 center rotate by 90 noenhanced
  plot NaN, \
    $data22 using ($1*0.9633):2:3:4 with yerrorbars ls 2, \
    $data22 using ($1*0.9633):2 with linespoints ls 2, \
    $data23 using ($1*0.9778):2:3:4 with yerrorbars ls 7, \
    $data23 using ($1*0.9778):2 with linespoints ls 7, \
    $data24 using ($1*0.9925):2:3:4 with yerrorbars ls 13, \
    $data24 using ($1*0.9925):2 with linespoints ls 13, \
    $data25 using ($1*1.0075):2:3:4 with yerrorbars ls 14, \
    $data25 using ($1*1.0075):2 with linespoints ls 14, \
    $data26 using ($1*1.0227):2:3:4 with yerrorbars ls 9, \
    $data26 using ($1*1.0227):2 with linespoints ls 9, \
    $data27 using ($1*1.0381):2:3:4 with yerrorbars ls 10, \
    $data27 using ($1*1.0381):2 with linespoints ls 10
  unset label; unset arrow
  unset multiplot
  unset output
}
