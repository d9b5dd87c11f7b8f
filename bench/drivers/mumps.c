/*
 * Times sequential MUMPS on one symmetric indefinite matrix, for bench/factor.ts.
 * Usage: mumps THRESHOLD REPEATS < matrix
 * The matrix is binary: int32 order, int32 count, then count rows and count columns (int32, from 1) and count doubles.
 * Prints one JSON object. Times are the least processor milliseconds of the repeats.
 */
#include <dmumps_c.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { START = -1, END = -2, ANALYZE = 1, FACTOR = 2, SOLVE = 3 };
enum { SYMMETRIC_INDEFINITE = 2, DEFAULT_COMMUNICATOR = -987654, MAX_WORKSPACE_PERCENT = 100000 };
#define ICNTL(i) icntl[(i) - 1]
#define INFOG(i) infog[(i) - 1]

static void fail(const char *reason, int code) {
  fprintf(stderr, "%s (%d)\n", reason, code);
  exit(1);
}

static void *readArray(size_t count, size_t size) {
  void *data = malloc(count * size + 1);
  if (!data || fread(data, size, count, stdin) != count) fail("cannot read the matrix", 0);
  return data;
}

static double milliseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  return now.tv_sec * 1e3 + now.tv_nsec * 1e-6;
}

/* Runs one phase. Attempts that MUMPS abandons for want of workspace are repeated with more, and not counted. */
static double timed(DMUMPS_STRUC_C *mumps, int job) {
  for (;;) {
    double start = milliseconds();
    mumps->job = job;
    dmumps_c(mumps);
    int status = mumps->INFOG(1);
    if (status >= 0) return milliseconds() - start;
    if ((status != -8 && status != -9) || mumps->ICNTL(14) > MAX_WORKSPACE_PERCENT) fail("MUMPS failed", status);
    mumps->ICNTL(14) *= 2;
  }
}

int main(int argc, char **argv) {
  if (argc != 3) fail("usage: mumps THRESHOLD REPEATS < matrix", argc);
  int repeats = atoi(argv[2]);
  int *sizes = readArray(2, sizeof(int));

  DMUMPS_STRUC_C mumps = {.job = START, .par = 1, .sym = SYMMETRIC_INDEFINITE, .comm_fortran = DEFAULT_COMMUNICATOR};
  dmumps_c(&mumps);
  mumps.ICNTL(1) = mumps.ICNTL(2) = mumps.ICNTL(3) = mumps.ICNTL(4) = 0;
  mumps.ICNTL(13) = 1; /* count the negative pivots of the root too */
  mumps.cntl[0] = atof(argv[1]);
  mumps.n = sizes[0];
  mumps.nnz = sizes[1];
  mumps.irn = readArray(sizes[1], sizeof(int));
  mumps.jcn = readArray(sizes[1], sizeof(int));
  mumps.a = readArray(sizes[1], sizeof(double));
  mumps.rhs = malloc(sizes[0] * sizeof(double));

  double analyze = INFINITY, factor = INFINITY, solve = INFINITY;
  for (int k = 0; k < repeats; k++) analyze = fmin(analyze, timed(&mumps, ANALYZE));
  for (int k = 0; k < repeats; k++) factor = fmin(factor, timed(&mumps, FACTOR));
  for (int k = 0; k < repeats; k++) {
    for (int i = 0; i < mumps.n; i++) mumps.rhs[i] = 1;
    solve = fmin(solve, timed(&mumps, SOLVE));
  }
  /* A negative count is in millions. */
  double entries = mumps.INFOG(29) < 0 ? -1e6 * mumps.INFOG(29) : mumps.INFOG(29);
  printf("{\"analyze\": %g, \"factor\": %g, \"solve\": %g, \"entries\": %.0f, \"negative\": %d}\n", analyze, factor, solve,
         entries, mumps.INFOG(12));
  mumps.job = END;
  dmumps_c(&mumps);
  return 0;
}
