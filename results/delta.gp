# Edit freely, and redraw with: gnuplot THIS_FILE
set encoding utf8
stem = './delta'
formats = 'svg tex'  # Any of svg, pdf, png and tex.
width = 369  # In points, 72 to the inch.
height = 244
size = 8
font = sprintf('%s,%g', 'Times', size)
either(plain, latex) = format eq 'tex' ? latex : plain

set style line 1 lc rgb '#0072B2' lw 1.1 dt solid pt 7 ps 0.6
set style line 2 lc rgb '#D55E00' lw 1.1 dt (8,4) pt 4 ps 0.6
set style line 3 lc rgb '#009E73' lw 1.1 dt (2,3) pt 9 ps 0.6
set style line 4 lc rgb '#000000' lw 1.1 dt (12,3,2,3) pt 12 ps 0.6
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
0 0.0333333333333 0.00084357092663 0.172169455633
1 0.0333333333333 0.00084357092663 0.172169455633
2 0.0333333333333 0.00084357092663 0.172169455633
3 0.0333333333333 0.00084357092663 0.172169455633
4 0.0333333333333 0.00084357092663 0.172169455633
5 0.0333333333333 0.00084357092663 0.172169455633
6 0.0333333333333 0.00084357092663 0.172169455633
EOD
$data2 << EOD
0 0.0333333333333 0.00084357092663 0.172169455633
1 0.0333333333333 0.00084357092663 0.172169455633
2 0.0666666666667 0.00817813446066 0.220735401523
3 0.1 0.0211171370297 0.265288450474
4 0.4 0.226557648829 0.593965069948
5 0 0 0.115703308222
6 0 0 0.115703308222
EOD
$data3 << EOD
0 0.0333333333333 0.00084357092663 0.172169455633
1 0.0333333333333 0.00084357092663 0.172169455633
2 0.0333333333333 0.00084357092663 0.172169455633
3 0 0 0.115703308222
4 0 0 0.115703308222
5 0 0 0.115703308222
6 0 0 0.115703308222
EOD
$data4 << EOD
0 0 0 0.115703308222
1 0 0 0.115703308222
2 0 0 0.115703308222
3 0.0333333333333 0.00084357092663 0.172169455633
4 0.933333333333 0.779264598477 0.991821865539
5 0 0 0.115703308222
6 0 0 0.115703308222
EOD
$data5 << EOD
0 0 0 0.115703308222
1 0 0 0.115703308222
2 0.0333333333333 0.00084357092663 0.172169455633
3 0.133333333333 0.0375534963384 0.307218350276
4 1 0.884296691778 1
5 1 0.884296691778 1
6 1 0.884296691778 1
EOD
# Panel 2. The columns are x, y and, if there is a spread, its ends.
$data6 << EOD
0 0.366666666667 0.199298625012 0.561440150988
1 0.366666666667 0.199298625012 0.561440150988
2 0.366666666667 0.199298625012 0.561440150988
3 0.366666666667 0.199298625012 0.561440150988
4 0.366666666667 0.199298625012 0.561440150988
5 0.366666666667 0.199298625012 0.561440150988
6 0.366666666667 0.199298625012 0.561440150988
EOD
$data7 << EOD
0 1 0.884296691778 1
1 1 0.884296691778 1
2 1 0.884296691778 1
3 1 0.884296691778 1
4 0.8 0.614333489003 0.922864487999
5 0.433333333333 0.254607549903 0.625726549391
6 0.433333333333 0.254607549903 0.625726549391
EOD
$data8 << EOD
0 0.533333333333 0.343255238161 0.716581920816
1 0.3 0.147345184755 0.493959041463
2 0 0 0.115703308222
3 0 0 0.115703308222
4 0 0 0.115703308222
5 0 0 0.115703308222
6 0 0 0.115703308222
EOD
$data9 << EOD
0 1 0.884296691778 1
1 1 0.884296691778 1
2 1 0.884296691778 1
3 1 0.884296691778 1
4 1 0.884296691778 1
5 1 0.884296691778 1
6 1 0.884296691778 1
EOD
$data10 << EOD
0 1 0.884296691778 1
1 1 0.884296691778 1
2 1 0.884296691778 1
3 1 0.884296691778 1
4 1 0.884296691778 1
5 1 0.884296691778 1
6 1 0.884296691778 1
EOD
# Panel 3. The columns are x, y and, if there is a spread, its ends.
$data11 << EOD
0 0.766666666667 0.577163477022 0.900662135042
1 0.766666666667 0.577163477022 0.900662135042
2 0.766666666667 0.577163477022 0.900662135042
3 0.766666666667 0.577163477022 0.900662135042
4 0.766666666667 0.577163477022 0.900662135042
5 0.766666666667 0.577163477022 0.900662135042
6 0.766666666667 0.577163477022 0.900662135042
EOD
$data12 << EOD
0 0.766666666667 0.577163477022 0.900662135042
1 0.766666666667 0.577163477022 0.900662135042
2 0.733333333333 0.541106348605 0.877205190128
3 0.7 0.506040958537 0.852654815245
4 0.433333333333 0.254607549903 0.625726549391
5 0.266666666667 0.122794809872 0.458893651395
6 0.266666666667 0.122794809872 0.458893651395
EOD
$data13 << EOD
0 0.766666666667 0.577163477022 0.900662135042
1 0.733333333333 0.541106348605 0.877205190128
2 0.766666666667 0.577163477022 0.900662135042
3 0.733333333333 0.541106348605 0.877205190128
4 0.133333333333 0.0375534963384 0.307218350276
5 0 0 0.115703308222
6 0 0 0.115703308222
EOD
$data14 << EOD
0 0.966666666667 0.827830544367 0.999156429073
1 0.966666666667 0.827830544367 0.999156429073
2 0.966666666667 0.827830544367 0.999156429073
3 0.966666666667 0.827830544367 0.999156429073
4 1 0.884296691778 1
5 0.966666666667 0.827830544367 0.999156429073
6 0.966666666667 0.827830544367 0.999156429073
EOD
$data15 << EOD
0 0.966666666667 0.827830544367 0.999156429073
1 0.966666666667 0.827830544367 0.999156429073
2 0.966666666667 0.827830544367 0.999156429073
3 1 0.884296691778 1
4 1 0.884296691778 1
5 0.966666666667 0.827830544367 0.999156429073
6 1 0.884296691778 1
EOD
# Panel 4. The columns are x, y and, if there is a spread, its ends.
$data16 << EOD
0 0.9 0.734711549526 0.97888286297
1 0.9 0.734711549526 0.97888286297
2 0.9 0.734711549526 0.97888286297
3 0.9 0.734711549526 0.97888286297
4 0.9 0.734711549526 0.97888286297
5 0.9 0.734711549526 0.97888286297
6 0.9 0.734711549526 0.97888286297
EOD
$data17 << EOD
0 0.9 0.734711549526 0.97888286297
1 0.933333333333 0.779264598477 0.991821865539
2 0.9 0.734711549526 0.97888286297
3 0.933333333333 0.779264598477 0.991821865539
4 0.833333333333 0.652788301166 0.943578303532
5 0.866666666667 0.692781649724 0.962446503662
6 0 0 0.115703308222
EOD
$data18 << EOD
0 0.9 0.734711549526 0.97888286297
1 0.933333333333 0.779264598477 0.991821865539
2 0.933333333333 0.779264598477 0.991821865539
3 0.933333333333 0.779264598477 0.991821865539
4 0.7 0.506040958537 0.852654815245
5 0.366666666667 0.199298625012 0.561440150988
6 0 0 0.115703308222
EOD
$data19 << EOD
0 1 0.884296691778 1
1 1 0.884296691778 1
2 1 0.884296691778 1
3 1 0.884296691778 1
4 1 0.884296691778 1
5 1 0.884296691778 1
6 0.966666666667 0.827830544367 0.999156429073
EOD
$data20 << EOD
0 1 0.884296691778 1
1 1 0.884296691778 1
2 1 0.884296691778 1
3 1 0.884296691778 1
4 1 0.884296691778 1
5 1 0.884296691778 1
6 0.9 0.734711549526 0.97888286297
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
  set arrow from screen 0.1322, 0.9672 to screen 0.1973, 0.9672 nohead ls 1
  set label '' at screen 0.1648, 0.9672 point ls 1
  set label 'one' at screen 0.2081, 0.9672 left noenhanced
  set arrow from screen 0.2767, 0.9672 to screen 0.3417, 0.9672 nohead ls 2
  set label '' at screen 0.3092, 0.9672 point ls 2
  set label 'two' at screen 0.3526, 0.9672 left noenhanced
  set arrow from screen 0.4195, 0.9672 to screen 0.4846, 0.9672 nohead ls 3
  set label '' at screen 0.4520, 0.9672 point ls 3
  set label 'all' at screen 0.4954, 0.9672 left noenhanced
  set arrow from screen 0.5504, 0.9672 to screen 0.6154, 0.9672 nohead ls 6
  set label '' at screen 0.5829, 0.9672 point ls 6
  set label 'fast-two' at screen 0.6263, 0.9672 left noenhanced
  set arrow from screen 0.7469, 0.9672 to screen 0.8119, 0.9672 nohead ls 4
  set label '' at screen 0.7794, 0.9672 point ls 4
  set label 'fast' at screen 0.8228, 0.9672 left noenhanced
  set lmargin at screen 0.0916; set rmargin at screen 0.4661
  set tmargin at screen 0.8770; set bmargin at screen 0.5967
  unset logscale x
  set xrange [-0.3:6.3]
  set xtics noenhanced offset 0, 0.25 ('0.003' 0, '' 1, '0.1' 2, '' 3, '1' 4, '' 5, either('∞', '$\infty$') 6)
  unset logscale y
  set yrange [-0.03:1.03]
  set ytics noenhanced offset 0.4, 0 ('0' 0, '0.5' 0.5, '1' 1)
  set label 'max-difference n=200' at screen 0.2789, 0.9098 center noenhanced
  set label either('δ', '$\delta $') at screen 0.2789, 0.5025 center noenhanced
  set label 'share solved' at screen 0.0190, 0.7369 center rotate by 90 noenhanced
  plot NaN, \
    $data1 using ($1-1.056e-01):2:3:4 with yerrorbars ls 1, \
    $data1 using ($1-1.056e-01):2 with linespoints ls 1, \
    $data2 using ($1-5.280e-02):2:3:4 with yerrorbars ls 2, \
    $data2 using ($1-5.280e-02):2 with linespoints ls 2, \
    $data3 using ($1+0.000e+00):2:3:4 with yerrorbars ls 3, \
    $data3 using ($1+0.000e+00):2 with linespoints ls 3, \
    $data4 using ($1+5.280e-02):2:3:4 with yerrorbars ls 6, \
    $data4 using ($1+5.280e-02):2 with linespoints ls 6, \
    $data5 using ($1+1.056e-01):2:3:4 with yerrorbars ls 4, \
    $data5 using ($1+1.056e-01):2 with linespoints ls 4
  unset label; unset arrow
  # Panel 2
  set lmargin at screen 0.5916; set rmargin at screen 0.9661
  set tmargin at screen 0.8770; set bmargin at screen 0.5967
  unset logscale x
  set xrange [-0.3:6.3]
  set xtics noenhanced offset 0, 0.25 ('0.003' 0, '' 1, '0.1' 2, '' 3, '1' 4, '' 5, either('∞', '$\infty$') 6)
  unset logscale y
  set yrange [-0.03:1.03]
  set ytics noenhanced offset 0.4, 0 ('0' 0, '0.5' 0.5, '1' 1)
  set label 'kinks n=200' at screen 0.7789, 0.9098 center noenhanced
  set label either('δ', '$\delta $') at screen 0.7789, 0.5025 center noenhanced
  set label 'share solved' at screen 0.5190, 0.7369 center rotate by 90 noenhanced
  plot NaN, \
    $data6 using ($1-1.056e-01):2:3:4 with yerrorbars ls 1, \
    $data6 using ($1-1.056e-01):2 with linespoints ls 1, \
    $data7 using ($1-5.280e-02):2:3:4 with yerrorbars ls 2, \
    $data7 using ($1-5.280e-02):2 with linespoints ls 2, \
    $data8 using ($1+0.000e+00):2:3:4 with yerrorbars ls 3, \
    $data8 using ($1+0.000e+00):2 with linespoints ls 3, \
    $data9 using ($1+5.280e-02):2:3:4 with yerrorbars ls 6, \
    $data9 using ($1+5.280e-02):2 with linespoints ls 6, \
    $data10 using ($1+1.056e-01):2:3:4 with yerrorbars ls 4, \
    $data10 using ($1+1.056e-01):2 with linespoints ls 4
  unset label; unset arrow
  # Panel 3
  set lmargin at screen 0.0916; set rmargin at screen 0.4661
  set tmargin at screen 0.4082; set bmargin at screen 0.1279
  unset logscale x
  set xrange [-0.3:6.3]
  set xtics noenhanced offset 0, 0.25 ('0.003' 0, '' 1, '0.1' 2, '' 3, '1' 4, '' 5, either('∞', '$\infty$') 6)
  unset logscale y
  set yrange [-0.03:1.03]
  set ytics noenhanced offset 0.4, 0 ('0' 0, '0.5' 0.5, '1' 1)
  set label 'sparse-recovery n=20' at screen 0.2789, 0.4410 center noenhanced
  set label either('δ', '$\delta $') at screen 0.2789, 0.0336 center noenhanced
  set label 'share solved' at screen 0.0190, 0.2680 center rotate by 90 noenhanced
  plot NaN, \
    $data11 using ($1-1.056e-01):2:3:4 with yerrorbars ls 1, \
    $data11 using ($1-1.056e-01):2 with linespoints ls 1, \
    $data12 using ($1-5.280e-02):2:3:4 with yerrorbars ls 2, \
    $data12 using ($1-5.280e-02):2 with linespoints ls 2, \
    $data13 using ($1+0.000e+00):2:3:4 with yerrorbars ls 3, \
    $data13 using ($1+0.000e+00):2 with linespoints ls 3, \
    $data14 using ($1+5.280e-02):2:3:4 with yerrorbars ls 6, \
    $data14 using ($1+5.280e-02):2 with linespoints ls 6, \
    $data15 using ($1+1.056e-01):2:3:4 with yerrorbars ls 4, \
    $data15 using ($1+1.056e-01):2 with linespoints ls 4
  unset label; unset arrow
  # Panel 4
  set lmargin at screen 0.5916; set rmargin at screen 0.9661
  set tmargin at screen 0.4082; set bmargin at screen 0.1279
  unset logscale x
  set xrange [-0.3:6.3]
  set xtics noenhanced offset 0, 0.25 ('0.003' 0, '' 1, '0.1' 2, '' 3, '1' 4, '' 5, either('∞', '$\infty$') 6)
  unset logscale y
  set yrange [-0.03:1.03]
  set ytics noenhanced offset 0.4, 0 ('0' 0, '0.5' 0.5, '1' 1)
  set label 'trimmed-fit n=10' at screen 0.7789, 0.4410 center noenhanced
  set label either('δ', '$\delta $') at screen 0.7789, 0.0336 center noenhanced
  set label 'share solved' at screen 0.5190, 0.2680 center rotate by 90 noenhanced
  plot NaN, \
    $data16 using ($1-1.056e-01):2:3:4 with yerrorbars ls 1, \
    $data16 using ($1-1.056e-01):2 with linespoints ls 1, \
    $data17 using ($1-5.280e-02):2:3:4 with yerrorbars ls 2, \
    $data17 using ($1-5.280e-02):2 with linespoints ls 2, \
    $data18 using ($1+0.000e+00):2:3:4 with yerrorbars ls 3, \
    $data18 using ($1+0.000e+00):2 with linespoints ls 3, \
    $data19 using ($1+5.280e-02):2:3:4 with yerrorbars ls 6, \
    $data19 using ($1+5.280e-02):2 with linespoints ls 6, \
    $data20 using ($1+1.056e-01):2:3:4 with yerrorbars ls 4, \
    $data20 using ($1+1.056e-01):2 with linespoints ls 4
  unset label; unset arrow
  unset multiplot
  unset output
}
