// Solves a bundle adjustment with Ceres, and prints its cost and time as JSON.
// Standard input: the counts of cameras, points and observations; each observation's camera, point, u and v; each
// camera's 9 numbers; and each point's 3. That is the layout of the "Bundle Adjustment in the Large" files.
#include <ceres/ceres.h>
#include <ceres/rotation.h>

#include <cstdio>
#include <ctime>
#include <iostream>
#include <vector>

struct Sighting {
  int camera, point;
  double u, v;

  template <typename T>
  bool operator()(const T* lens, const T* place, T* miss) const {
    T seen[3];
    ceres::AngleAxisRotatePoint(lens, place, seen);
    const T depth = -(seen[2] + lens[5]);
    const T across = (seen[0] + lens[3]) / depth, up = (seen[1] + lens[4]) / depth;
    const T spread = across * across + up * up;
    const T zoom = lens[6] * (1.0 + spread * (lens[7] + lens[8] * spread));
    miss[0] = zoom * across - u;
    miss[1] = zoom * up - v;
    return true;
  }
};

int main() {
  int cameras, points, count;
  std::cin >> cameras >> points >> count;
  std::vector<Sighting> sightings(count);
  for (auto& each : sightings) std::cin >> each.camera >> each.point >> each.u >> each.v;
  std::vector<double> x(9 * cameras + 3 * points);
  for (auto& value : x) std::cin >> value;

  ceres::Problem problem;
  for (const auto& each : sightings) {
    auto* cost = new ceres::AutoDiffCostFunction<Sighting, 2, 9, 3>(new Sighting(each));
    problem.AddResidualBlock(cost, nullptr, &x[9 * each.camera], &x[9 * cameras + 3 * each.point]);
  }
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::SPARSE_SCHUR;
  options.num_threads = 1;
  ceres::Solver::Summary summary;
  const std::clock_t started = std::clock();
  ceres::Solve(options, &problem, &summary);
  const double seconds = double(std::clock() - started) / CLOCKS_PER_SEC;
  std::printf("{\"objective\": %.17g, \"seconds\": %g, \"iterations\": %d}\n", 2 * summary.final_cost, seconds,
              int(summary.iterations.size()) - 1);
}
