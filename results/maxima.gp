# Edit freely, and redraw with: gnuplot THIS_FILE
set encoding utf8
stem = './maxima'
formats = 'svg tex'  # Any of svg, pdf, png and tex.
width = 369  # In points, 72 to the inch.
height = 120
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
3 1 0.884296691778 1
10 0.566666666667 0.374273450609 0.745392450097
30 0.0333333333333 0.00084357092663 0.172169455633
90 0 0 0.115703308222
EOD
$data2 << EOD
3 0.533333333333 0.343255238161 0.716581920816
10 0.5 0.312970285868 0.687029714132
30 0.4 0.226557648829 0.593965069948
90 0.1 0.0211171370297 0.265288450474
EOD
$data3 << EOD
3 1 0.884296691778 1
10 0.666666666667 0.47187995521 0.827125778474
30 0 0 0.115703308222
90 0 0 0.115703308222
EOD
$data4 << EOD
3 1 0.884296691778 1
10 1 0.884296691778 1
30 0.933333333333 0.779264598477 0.991821865539
90 0.166666666667 0.0564216964681 0.347211698834
EOD
$data5 << EOD
3 1 0.884296691778 1
10 1 0.884296691778 1
30 1 0.884296691778 1
90 1 0.884296691778 1
EOD
# Panel 2. The columns are x, y and, if there is a spread, its ends.
$data6 << EOD
3 144.833333333 73.4058492562 528.681666457
10 1175.76470588 706.026406759 2221.45822659
30 29330 5126.14152577 1364601.01641

EOD
$data7 << EOD
3 912.75 428.746145475 2965.27853888
10 1082.66666667 526.251726703 3039.38799345
30 1758.33333333 906.338566662 4210.2110862
90 9517.33333333 3185.89161096 51837.5709513
EOD
$data8 << EOD
3 27.9333333333 15.6877457179 144.349242567
10 801.25 475.488112722 1588.72200816

EOD
$data9 << EOD
3 5.9 3.8746396029 89.4037621526
10 25.4666666667 13.9091620069 105.728111355
30 88.5357142857 38.561075576 318.992010573
90 2884.2 1193.64946361 10041.3142614
EOD
$data10 << EOD
3 3.03333333333 2.87171787808 18.1998304707
10 3.16666666667 2.85701349359 48.6689617084
30 4.43333333333 3.5140156778 52.7209855995
90 18.7 12.5917841264 68.8020449206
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
  set arrow from screen 0.0986, 0.9333 to screen 0.1637, 0.9333 nohead ls 1
  set label '' at screen 0.1312, 0.9333 point ls 1
  set label 'one' at screen 0.1745, 0.9333 left noenhanced
  set arrow from screen 0.2431, 0.9333 to screen 0.3081, 0.9333 nohead ls 2
  set label '' at screen 0.2756, 0.9333 point ls 2
  set label 'two' at screen 0.3190, 0.9333 left noenhanced
  set arrow from screen 0.3859, 0.9333 to screen 0.4509, 0.9333 nohead ls 5
  set label '' at screen 0.4184, 0.9333 point ls 5
  set label 'fast-one' at screen 0.4618, 0.9333 left noenhanced
  set arrow from screen 0.5840, 0.9333 to screen 0.6491, 0.9333 nohead ls 6
  set label '' at screen 0.6165, 0.9333 point ls 6
  set label 'fast-two' at screen 0.6599, 0.9333 left noenhanced
  set arrow from screen 0.7805, 0.9333 to screen 0.8455, 0.9333 nohead ls 4
  set label '' at screen 0.8130, 0.9333 point ls 4
  set label 'fast' at screen 0.8564, 0.9333 left noenhanced
  set lmargin at screen 0.0916; set rmargin at screen 0.4783
  set tmargin at screen 0.8333; set bmargin at screen 0.2633
  set xrange [2.61840248537805:103.11630908837]
  set logscale x
  set xtics noenhanced offset 0, 0.25 ('3' 3, '10' 10, '30' 30, '90' 90)
  unset logscale y
  set yrange [-0.03:1.03]
  set ytics noenhanced offset 0.4, 0 ('0' 0, '0.5' 0.5, '1' 1)
  set label 'subtracted maxima' at screen 0.2850, 0.0717 center noenhanced
  set label 'share solved' at screen 0.0190, 0.5483 center rotate by 90 noenhanced
  plot NaN, \
    $data1 using ($1*0.9429):2:3:4 with yerrorbars ls 1, \
    $data1 using ($1*0.9429):2 with linespoints ls 1, \
    $data2 using ($1*0.9710):2:3:4 with yerrorbars ls 2, \
    $data2 using ($1*0.9710):2 with linespoints ls 2, \
    $data3 using ($1*1.0000):2:3:4 with yerrorbars ls 5, \
    $data3 using ($1*1.0000):2 with linespoints ls 5, \
    $data4 using ($1*1.0298):2:3:4 with yerrorbars ls 6, \
    $data4 using ($1*1.0298):2 with linespoints ls 6, \
    $data5 using ($1*1.0605):2:3:4 with yerrorbars ls 4, \
    $data5 using ($1*1.0605):2 with linespoints ls 4
  unset label; unset arrow
  # Panel 2
  set lmargin at screen 0.6255; set rmargin at screen 0.9783
  set tmargin at screen 0.8333; set bmargin at screen 0.2633
  set xrange [2.61840248537805:103.11630908837]
  set logscale x
  set xtics noenhanced offset 0, 0.25 ('3' 3, '10' 10, '30' 30, '90' 90)
  set yrange [1.69335710998094:2302339.82795467]
  set logscale y
  set ytics enhanced offset 0.4, 0 (either('10^{/*1.1 2}', '10$^{\mbox{\fontsize{7}{7}\selectfont 2}}$') 100, either('10^{/*1.1 4}', '10$^{\mbox{\fontsize{7}{7}\selectfont 4}}$') 10000, either('10^{/*1.1 6}', '10$^{\mbox{\fontsize{7}{7}\selectfont 6}}$') 1000000)
  set label 'subtracted maxima' at screen 0.8019, 0.0717 center noenhanced
  set label 'ERT in' at screen 0.5190, 0.5483 center rotate by 90 noenhanced
  set label 'evaluations' at screen 0.5461, 0.5483 center rotate by 90 noenhanced
  plot NaN, \
    $data6 using ($1*0.9429):2:3:4 with yerrorbars ls 1, \
    $data6 using ($1*0.9429):2 with linespoints ls 1, \
    $data7 using ($1*0.9710):2:3:4 with yerrorbars ls 2, \
    $data7 using ($1*0.9710):2 with linespoints ls 2, \
    $data8 using ($1*1.0000):2:3:4 with yerrorbars ls 5, \
    $data8 using ($1*1.0000):2 with linespoints ls 5, \
    $data9 using ($1*1.0298):2:3:4 with yerrorbars ls 6, \
    $data9 using ($1*1.0298):2 with linespoints ls 6, \
    $data10 using ($1*1.0605):2:3:4 with yerrorbars ls 4, \
    $data10 using ($1*1.0605):2 with linespoints ls 4
  unset label; unset arrow
  unset multiplot
  unset output
}
