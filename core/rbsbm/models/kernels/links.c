/* `Links.evaluate` in links.py: one pass over the nodes for B, and a second for their scores. */
#include "blocks.h"
#include "products.h"

typedef struct {
    Sparse ways[2]; /* the links in if directed, then the links out */
    const float *activities, *shares;
    Size n, k, starts, n_ways;
    Size link_lines, own_lines, n_contacts; /* as in `Contacts`, the activities come last */
    Size n_skipped; /* the lines of the links in, which need no sums */
    Strip *linked; /* the products, kept between the passes: (strips, ways, starts, k) */
    Strip *members, *unlinked; /* of the strip and start in hand: memberships, and the other contacts */
    const Strip **contacts;
} Links;

static Strip *linked_at(const Links *links, Size first, Size way) {
    return links->linked + (first / STRIP * links->n_ways + way) * links->starts * links->k;
}

static void read_contacts(const Links *links, Size first, Size count, Size start, bool with_members) {
    Size k = links->k, n = links->n;
    Strip *own = links->unlinked, *activities = own + links->own_lines;
    for (Size way = 0; way * k < links->link_lines; way++)
        for (Size a = 0; a < k; a++)
            links->contacts[way * k + a] = linked_at(links, first, way) + start * k + a;
    for (Size a = 0; a < links->own_lines + links->n_ways; a++)
        links->contacts[links->link_lines + a] = own + a;
    if (with_members) read_strips(links->shares + start * k * n + first, n, k, count, links->members);
    read_strips(links->activities + first, n, links->n_ways, count, activities);
    const float *out = activities[0].at, *in = activities[links->n_ways - 1].at;
    for (Size a = 0; a < links->own_lines; a++)
        EACH (STRIP) own[a].at[i] = links->members[a].at[i] * out[i] * in[i];
}

static void sum_contacts(const Links *links, Vector *rows, Vector *products, Sums sums) {
    Size n = links->n, k = links->k, width = links->starts * k, span = vectors_for(width);
    Size n_summed = links->n_contacts - links->n_skipped;
    if (links->link_lines) lines_to_rows(links->shares, n, width, n, rows);
    for (Size first = 0; first < n; first += STRIP) {
        Size count = smaller(STRIP, n - first);
        for (Size way = 0; way * k < links->link_lines; way++) {
            gather(links->ways[way], first, count, rows, span, products);
            rows_to_strips(products, width, count, linked_at(links, first, way));
        }
        for (Size start = 0; start < links->starts; start++) {
            read_contacts(links, first, count, start, true);
            add_cross(links->members, k, links->contacts + links->n_skipped, n_summed,
                      sums.recent + start * k * n_summed);
        }
        settle(sums, first + count, n);
    }
}

/* One start's sums, of each community with each summed contact. */
typedef struct {
    const double *sums;
    Size width, n_ways;
} Totals;

static double source(Totals totals, Size a) { return totals.sums[(a + 1) * totals.width - totals.n_ways]; }

static double target(Totals totals, Size a) { return totals.sums[(a + 1) * totals.width - 1]; }

static void count_pairs(const Links *links, Totals totals, bool poisson, double *edges, double *exposure) {
    for (Size a = 0, k = links->k; a < k; a++)
        for (Size b = 0; b < k; b++) {
            const double *sums = totals.sums + a * totals.width + b;
            edges[a * k + b] = links->link_lines ? sums[0] : 0;
            double own = links->own_lines ? sums[links->link_lines - links->n_skipped] : 0;
            exposure[a * k + b] =
                source(totals, a) * target(totals, b) - own - (poisson ? 0 : edges[a * k + b]);
        }
}

/* What each contact scores in each community. */
static void price_contacts(const Links *links, Totals totals, const double *value, const double *cost,
                           double temperature, float *factors) {
    bool directed = links->n_ways == 2;
    for (Size a = 0, k = links->k; a < k; a++, factors += links->n_contacts) {
        double as_source = 0, as_target = 0;
        for (Size b = 0; b < k; b++) {
            Size out = a * k + b, in = b * k + a;
            if (links->n_skipped) factors[b] = value[in] / temperature;
            if (links->link_lines) factors[links->n_skipped + b] = value[out] / temperature;
            if (links->own_lines)
                factors[links->link_lines + b] = (cost[out] + directed * cost[in]) / temperature;
            as_source -= cost[out] * target(totals, b);
            as_target -= cost[in] * source(totals, b);
        }
        factors[links->n_contacts - links->n_ways] = as_source / temperature;
        if (directed) factors[links->n_contacts - 1] = as_target / temperature;
    }
}

static void score_contacts(const Links *links, const float *factors, float *scores) {
    Size n = links->n, k = links->k;
    for (Size first = 0; first < n; first += STRIP)
        for (Size start = 0, count = smaller(STRIP, n - first); start < links->starts; start++) {
            read_contacts(links, first, count, start, links->own_lines);
            combine(factors + start * k * links->n_contacts, k, links->contacts, links->n_contacts,
                    links->members);
            write_strips(links->members, k, count, scores + start * k * n + first, n);
        }
}

PyObject *evaluate_links(PyObject *module, PyObject *arguments) {
    PyObject *adjacency, *reverse, *activities, *constants, *shares, *given_counts;
    int poisson, exact;
    double temperature;
    if (!PyArg_ParseTuple(arguments, "OOOOpOpdO", &adjacency, &reverse, &activities, &constants, &poisson,
                          &shares, &exact, &temperature, &given_counts))
        return NULL;
    Call call;
    begin(&call);
    bool directed = reverse != Py_None, mixed = given_counts != Py_None, linked = !(mixed && poisson);
    Links links = {.shares = read_floats(&call, shares, "*kn"), .n_ways = 1 + directed};
    Size n = links.n = call.size['n'], k = links.k = call.size['k'], starts = links.starts = call.size['*'];
    call.size['w'] = links.n_ways;
    call.size['c'] = 5;
    links.activities = read_floats(&call, activities, "wn");
    for (int way = 0; linked && way < links.n_ways; way++)
        links.ways[way] = read_sparse(&call, way < directed ? reverse : adjacency, "nn");
    const double *parts = read_doubles(&call, constants, "ckk");
    const double *edge_counts = mixed ? read_doubles(&call, given_counts, "*kk") : NULL;

    links.link_lines = linked * links.n_ways * k;
    links.own_lines = exact * k;
    links.n_contacts = links.link_lines + links.own_lines + links.n_ways;
    links.n_skipped = linked * directed * k;
    Size cells = k * k, span = vectors_for(starts * k), n_summed = links.n_contacts - links.n_skipped;
    float *scores = result_floats(&call, "*kn");
    double *log_rate = result_doubles(&call, "*kk"), *cost = result_doubles(&call, "*kk");
    double *mean = result_doubles(&call, "*kk"), *evidence = result_doubles(&call, "*");
    links.linked = scratch(&call, (n / STRIP + 1) * starts * links.link_lines, sizeof(Strip));
    links.members = scratch(&call, k, sizeof(Strip));
    links.unlinked = scratch(&call, links.own_lines + links.n_ways, sizeof(Strip));
    links.contacts = scratch(&call, links.n_contacts, sizeof(Strip *));
    Vector *rows = scratch(&call, linked * n * span, sizeof(Vector));
    Vector *products = scratch(&call, STRIP * span, sizeof(Vector));
    Sums sums = new_sums(&call, starts * k * n_summed);
    double *edges = scratch(&call, 3 * cells, sizeof(double));
    float *factors = scratch(&call, starts * k * links.n_contacts, sizeof(float));
    if (call.failed) return finish(&call);

    Py_BEGIN_ALLOW_THREADS
    Prior prior = {parts, k, directed, poisson};
    double *exposure = edges + cells, *value = exposure + cells;
    sum_contacts(&links, rows, products, sums);
    for (Size start = 0; start < starts; start++, log_rate += cells, cost += cells, mean += cells) {
        Totals totals = {sums.totals + start * k * n_summed, n_summed, links.n_ways};
        count_pairs(&links, totals, poisson, edges, exposure);
        evidence[start] =
            posterior(prior, mixed ? edge_counts + start * cells : edges, exposure, log_rate, cost, mean);
        EACH (cells) value[i] = (mixed ? 0 : log_rate[i]) + (poisson ? 0 : cost[i]);
        price_contacts(&links, totals, value, cost, temperature, factors + start * k * links.n_contacts);
    }
    score_contacts(&links, factors, scores);
    Py_END_ALLOW_THREADS
    return finish(&call);
}
