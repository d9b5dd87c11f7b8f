/* Solves .nl files with native Ipopt, one path per line of standard input, and answers each with a line of JSON.
 * usage: ipopt-driver SECONDS. The seconds reported cover reading and solving. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <IpStdCInterface.h>

#define NO_STDIO1
#include <asl.h>

static ASL *asl;
static double sense;
static int iterations;

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + 1e-9 * t.tv_nsec;
}

static bool objective(ipindex n, ipnumber *x, bool fresh, ipnumber *value, UserDataPtr data) {
  fint fault = 0;
  *value = n_obj ? sense * objval(0, x, &fault) : 0;
  return !fault;
}

static bool gradient(ipindex n, ipnumber *x, bool fresh, ipnumber *out, UserDataPtr data) {
  fint fault = 0;
  memset(out, 0, n * sizeof *out);
  if (n_obj) objgrd(0, x, out, &fault);
  for (int j = 0; j < n; j++) out[j] *= sense;
  return !fault;
}

static bool constraints(ipindex n, ipnumber *x, bool fresh, ipindex m, ipnumber *out, UserDataPtr data) {
  fint fault = 0;
  if (m) conval(x, out, &fault);
  return !fault;
}

static bool jacobian(ipindex n, ipnumber *x, bool fresh, ipindex m, ipindex count, ipindex *rows, ipindex *columns, ipnumber *values,
                     UserDataPtr data) {
  fint fault = 0;
  if (values && m) jacval(x, values, &fault);
  for (int i = 0; !values && i < m; i++) {
    for (cgrad *entry = Cgrad[i]; entry; entry = entry->next) {
      rows[entry->goff] = i;
      columns[entry->goff] = entry->varno;
    }
  }
  return !fault;
}

static bool hessian(ipindex n, ipnumber *x, bool fresh, ipnumber weight, ipindex m, ipnumber *y, bool freshY, ipindex count,
                    ipindex *rows, ipindex *columns, ipnumber *values, UserDataPtr data) {
  if (values) {
    /* The library takes second derivatives at the point where it last evaluated the functions. */
    if (fresh) {
      double value, *c = malloc((m + 1) * sizeof *c);
      bool finite = objective(n, x, fresh, &value, data) && constraints(n, x, fresh, m, c, data);
      free(c);
      if (!finite) return false;
    }
    double *weights = calloc(n_obj + 1, sizeof *weights);
    weights[0] = sense * weight;
    sphes(values, -1, n_obj ? weights : NULL, m ? y : NULL);
    free(weights);
    return true;
  }
  for (int j = 0; j < n; j++) {
    for (int k = sputinfo->hcolstarts[j]; k < sputinfo->hcolstarts[j + 1]; k++) {
      rows[k] = j;
      columns[k] = sputinfo->hrownos[k];
    }
  }
  return true;
}

static bool count_iteration(ipindex mode, ipindex iteration, ipnumber f, ipnumber primal, ipnumber dual, ipnumber mu, ipnumber norm,
                            ipnumber shift, ipnumber dualStep, ipnumber primalStep, ipindex trials, UserDataPtr data) {
  iterations = iteration;
  return true;
}

static const char *status_name(enum ApplicationReturnStatus status) {
  switch (status) {
    case Solve_Succeeded: return "optimal";
    case Solved_To_Acceptable_Level: return "acceptable";
    case Infeasible_Problem_Detected: return "infeasible";
    case Diverging_Iterates: return "unbounded";
    case Maximum_Iterations_Exceeded: return "iteration-limit";
    case Maximum_CpuTime_Exceeded: return "time-limit";
    default: return "failed";
  }
}

static void print_number(double value) {
  if (value - value == 0) printf("%.17g", value);
  else printf("null");
}

static void print_vector(const char *name, const double *values, int count, double factor) {
  printf(",\"%s\":[", name);
  for (int k = 0; k < count; k++) {
    if (k) putchar(',');
    print_number(factor * values[k]);
  }
  putchar(']');
}

static void solve(char *path, double limit) {
  double started = now();
  asl = ASL_alloc(ASL_read_pfgh);
  FILE *file = jac0dim(path, strlen(path));
  int n = n_var, m = n_con;
  X0 = M1zapalloc(n * sizeof(real));
  LUv = M1alloc(n * sizeof(real));
  Uvx = M1alloc(n * sizeof(real));
  LUrhs = M1alloc((m + 1) * sizeof(real));
  Urhsx = M1alloc((m + 1) * sizeof(real));
  real *y = M1zapalloc((m + 1) * sizeof(real));
  pfgh_read(file, ASL_findgroups);
  sense = n_obj && objtype[0] ? -1 : 1;
  int hessianEntries = sphsetup(-1, n_obj > 0, m > 0, 1);

  IpoptProblem problem = CreateIpoptProblem(n, LUv, Uvx, m, m ? LUrhs : NULL, m ? Urhsx : NULL, nzc, hessianEntries, 0,
                                            objective, constraints, gradient, jacobian, hessian);
  enum ApplicationReturnStatus status = Invalid_Problem_Definition;
  double value = 0;
  iterations = 0;
  if (problem) {
    AddIpoptIntOption(problem, "print_level", 0);
    AddIpoptStrOption(problem, "sb", "yes");
    AddIpoptStrOption(problem, "honor_original_bounds", "no");
    AddIpoptNumOption(problem, "max_cpu_time", limit);
    SetIntermediateCallback(problem, count_iteration);
    status = IpoptSolve(problem, X0, NULL, &value, y, NULL, NULL, NULL);
    FreeIpoptProblem(problem);
  }

  printf("{\"status\":\"%s\",\"seconds\":%.9f,\"iterations\":%d,\"objective\":", status_name(status), now() - started,
         iterations);
  print_number(sense * value);
  print_vector("x", X0, n, 1);
  print_vector("multipliers", y, m, sense);
  puts("}");
  fflush(stdout);
  ASL_free(&asl);
}

int main(int count, char **arguments) {
  char path[4096];
  while (fgets(path, sizeof path, stdin)) {
    path[strcspn(path, "\n")] = 0;
    solve(path, count > 1 ? atof(arguments[1]) : 20);
  }
  return 0;
}
