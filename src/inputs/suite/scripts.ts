// What the suite's compiler, interpreters and database are given to run.

export const LIBRARY_USER = `#include <map>
#include <regex>
#include <sstream>
#include <unordered_map>
std::map<std::string, int> count(std::istream &in, const std::string &pattern) {
  std::map<std::string, int> counts;
  const std::regex wanted(pattern);
  for (std::string word; in >> word;) if (std::regex_match(word, wanted)) counts[word]++;
  return counts;
}
`;

export const linkedTables = (seed: number): string => `math.randomseed(${seed})
local count, nodes = 30000, {}
for i = 1, count do nodes[i] = { visits = 0 } end
for i = 1, count do nodes[i].left, nodes[i].right = nodes[math.random(count)], nodes[math.random(count)] end
local at = nodes[1]
for step = 1, 1e7 do
  at.visits = at.visits + 1
  at = math.random(2) == 1 and at.left or at.right
end
`;

export const WORD_COUNT = `my %count;
while (<>) { $count{$_}++ for split }
print scalar(keys %count), "\\n";
`;

export const shortestPaths = (seed: number): string => `import heapq, random
random.seed(${seed})
count = 4000
edges = [[(random.randrange(count), random.random()) for _ in range(4)] for _ in range(count)]
for source in range(200):
    best, queue = {}, [(0.0, source)]
    while queue:
        distance, at = heapq.heappop(queue)
        if at not in best:
            best[at] = distance
            for to, length in edges[at]:
                heapq.heappush(queue, (distance + length, to))
`;

export const heatFlow = (seed: number): string => `import numpy
grid = numpy.random.default_rng(${seed}).random((1200, 1200))
for step in range(400):
    grid[1:-1, 1:-1] = 0.25 * (grid[:-2, 1:-1] + grid[2:, 1:-1] + grid[1:-1, :-2] + grid[1:-1, 2:])
`;

export const powerIteration = (seed: number): string => `import numpy
matrix = numpy.random.default_rng(${seed}).integers(0, 1000, (400, 400))
vector = matrix[0]
for step in range(4000):
    vector = matrix @ vector % 1009
`;

export const ordersByCustomer = (
  seed: number,
): string => `CREATE TABLE customers (id INTEGER PRIMARY KEY, region, name);
CREATE TABLE orders (customer, amount);
WITH RECURSIVE n(i, x) AS (SELECT 1, ${seed} UNION ALL SELECT i + 1, x * 48271 % 2147483647 FROM n WHERE i < 40000)
  INSERT INTO customers SELECT i, x % 500, printf('%040d', x) FROM n;
WITH RECURSIVE n(i, x) AS (SELECT 1, ${seed} UNION ALL SELECT i + 1, x * 16807 % 2147483647 FROM n WHERE i < 40000)
  INSERT INTO orders SELECT 1 + x % 40000, x % 997 FROM n;
${"SELECT region, sum(amount) FROM orders JOIN customers ON id = customer GROUP BY region;\n".repeat(12)}`;
