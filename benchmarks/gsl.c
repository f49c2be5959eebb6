#include <gsl/gsl_errno.h>
#include <gsl/gsl_sum.h>

/* Levin's u transformation, with its error estimate, on each row of `terms`. */
void accelerate_rows(const double *terms, size_t rows, size_t length, double *values, double *errors)
{
    gsl_sum_levin_u_workspace *workspace = gsl_sum_levin_u_alloc(length);
    gsl_set_error_handler_off();
    for (size_t row = 0; row < rows; row++)
        gsl_sum_levin_u_accel(terms + row * length, length, workspace, values + row, errors + row);
    gsl_sum_levin_u_free(workspace);
}
