"""Names that a function cannot have: keywords, and those of the standard libraries, of which compilers warn."""

_OF_THE_TEST = "test_error test_expected test_program test_terms test_tolerance test_value"

_C_KEYWORDS = """
    asm auto bool break case char const continue default do double else enum extern false float for goto if inline int
    linux long main register restrict return short signed sizeof static struct switch true typedef typeof union unix
    unsigned void volatile while
"""
# Each of these has twins that end in f and in l.
_C_MATH = """
    acos acosh asin asinh atan atan2 atanh cabs carg cbrt ceil cexp cimag clog conj copysign cos cosh cpow creal csqrt
    drem erf erfc exp exp10 exp2 expm1 fabs fdim finite floor fma fmax fmin fmod frexp gamma hypot ilogb isinf isnan j0
    j1 jn ldexp lgamma llrint llround log log10 log1p log2 logb lrint lround modf nan nearbyint nextafter nexttoward pow
    remainder remquo rint round scalb scalbln scalbn significand sin sincos sinh sqrt tan tanh tgamma trunc y0 y1 yn
"""
_C_OTHERS = """
    EOF FILE HUGE_VAL INFINITY NAN NULL abort abs alloca calloc double_t exit fclose fflush fgets float_t fopen
    fpclassify fprintf fputc fputs fread free fscanf fwrite getc getchar index isalpha isdigit isfinite isnormal labs
    malloc memcmp memcpy memmove memset perror printf putc putchar puts realloc remove rename rewind scanf signbit
    signgam size_t snprintf sprintf sscanf stderr stdin stdout strcat strchr strcmp strcpy strlen tolower toupper
"""
C = frozenset(
    f"{_C_KEYWORDS} {_C_OTHERS} {_OF_THE_TEST}".split() + [x + end for x in _C_MATH.split() for end in ("", "f", "l")]
)

_FORTRAN = """
    abs achar acos acosh adjustl adjustr aimag aint all allocated alog alog10 amax1 amin1 amod anint any asin asinh
    associated atan atan2 atanh bessel_j0 bessel_j1 bessel_jn bessel_y0 bessel_y1 bessel_yn bit_size btest cabs ceiling
    char cmplx conjg cos cosh count cshift dabs dble dcos dexp digits dim dlog dot_product dprod dsin dsqrt eoshift
    epsilon erf erfc erfc_scaled exp exponent findloc float floor fraction gamma huge hypot iabs iachar iand ichar
    ieee_arithmetic ieee_is_finite ieee_positive_inf ieee_quiet_nan ieee_value ieor ifix index int ior ishft isnan
    iso_fortran_env kind lbound len len_trim lgamma log log10 log_gamma logical matmul max maxexponent maxloc maxval
    merge min minexponent minloc minval mod modulo nearest nint norm2 not null pack parity precision present product
    radix rand range rank real real64 repeat reshape rrspacing scale scan second selected_int_kind selected_real_kind
    set_exponent shape sign sin sinh size sngl spacing spread sqrt sum tan tanh time tiny transfer transpose trim ubound
    unpack verify
"""
FORTRAN = frozenset(f"{_FORTRAN} {_OF_THE_TEST}".split())
