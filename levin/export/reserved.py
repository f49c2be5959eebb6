"""Names that a function cannot have: keywords, and those of the standard libraries, of which compilers warn."""

import re

_OF_THE_TEST = "test_error test_program test_terms test_value"

_C_KEYWORDS = """
    alignas alignof constexpr nullptr static_assert thread_local typeof_unqual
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
    fpclassify fprintf fputc fputs fread free fscanf fwrite getc getchar index isfinite isnormal labs
    malloc memcmp memcpy memmove memset perror printf putc putchar puts realloc remove rename rewind scanf signbit
    signgam size_t snprintf sprintf sscanf stderr stdin stdout strcat strchr strcmp strcpy strlen tolower toupper
"""
_C_STDIO = """
    BUFSIZ FILENAME_MAX FOPEN_MAX L_ctermid L_tmpnam P_tmpdir SEEK_CUR SEEK_END SEEK_SET TMP_MAX clearerr ctermid
    dprintf fdopen feof ferror fgetc fgetpos fileno flockfile fmemopen fpos_t freopen fseek fseeko fsetpos ftell ftello
    ftrylockfile funlockfile getdelim getline getw off_t open_memstream pclose popen putw renameat setbuf setbuffer
    setlinebuf setvbuf ssize_t tempnam tmpfile tmpnam tmpnam_r ungetc va_list vdprintf vfprintf vfscanf vprintf vscanf
    vsnprintf vsprintf vsscanf
"""
_C_NAMES = "|".join(f"{_C_KEYWORDS} {_C_OTHERS} {_C_STDIO} {_OF_THE_TEST}".split())
_C_FAMILIES = (
    rf"({'|'.join(_C_MATH.split())})[fl]?(_r)?",
    r"c(a?(sin|cos|tan)h?|proj)[fl]?|isw?(alnum|alpha|blank|cntrl|digit|graph|lower|print|punct|space|upper|xdigit)",
    r"_[A-Z]\w*",  # the standard keeps these for itself, as _Bool
    r"FP_[A-Z0-9_]+|HUGE_VAL[FL]|MATH_ERR[A-Z]+|math_errhandling",
    r"M_(E|LN2|LN10|LOG2E|LOG10E|PI|PI_[24]|[12]_PI|2_SQRTPI|SQRT2|SQRT1_2)",
    r"is(less|greater)(equal)?|islessgreater|isunordered",
)
C = re.compile("|".join([rf"({_C_NAMES})(_unlocked)?", *_C_FAMILIES]))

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
FORTRAN = re.compile("|".join(f"{_FORTRAN} {_OF_THE_TEST}".split()), re.IGNORECASE)
