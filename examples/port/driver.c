/* Puts a port under pyhc's comparison. docs/reference/ports.md gives the protocol.
 *
 *     cc -O2 -o port examples/port/driver.c examples/port/hc.c
 *     pyhc compare --port ./port
 */
#include <stdio.h>
#include <stdlib.h>

#include "hc.h"

static void fail(const char *why) {
    fprintf(stderr, "%s\n", why);
    exit(EXIT_FAILURE);
}

static int *read_array(int length) {
    int *array = calloc(length + 1, sizeof *array);
    if (!array) fail("out of memory");
    for (int i = 0; i < length; i++)
        if (scanf("%d", &array[i]) != 1) fail("expected the entries of PR and AR");
    return array;
}

static void print_circuit(int n, const int *circuit) {
    for (int i = 0; i < n; i++) printf("%d%c", circuit[i], i + 1 < n ? ' ' : '\n');
}

int main(void) {
    int n;
    long nc, nb;
    if (scanf("%d", &n) != 1 || n < 2) fail("expected N, of at least 2");
    int *pr = read_array(n + 1), *ar = read_array(pr[n]);
    if (scanf("%ld %ld", &nc, &nb) != 2) fail("expected NC and NB");
    if (hc(n, pr, ar, &nc, &nb, print_circuit) != 0) fail("out of memory");
    printf("%ld %ld\n", nc, nb);
    free(pr);
    free(ar);
    return EXIT_SUCCESS;
}
