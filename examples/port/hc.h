/* Algorithm 595 in C. Vertices are 1..n, and vertex v has the successors ar[pr[v - 1]] to ar[pr[v] - 1].
 *
 * Calls report with each circuit. On entry *nc and *nb are the limits on circuits (below 1: none) and on
 * backtracks (negative: none); on return they are the counts. Returns 0, or -1 if memory ran out.
 */
int hc(int n, const int *pr, const int *ar, long *nc, long *nb, void (*report)(int n, const int *circuit));
