/*
 * Puts a Gopher load on a loopback port, a connection for each request, and prints what load.lua does.
 * A reply of any other length than the one given counts as failed.
 */
#include <arpa/inet.h>
#include <err.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { MOST_CLIENTS = 64, BUCKET_MICROS = 10, BUCKETS = 100000 };

static struct sockaddr_in server = {.sin_family = AF_INET};
static char selector[256];
static long expected, deadline;
static atomic_long requests, failed, buckets[BUCKETS];

static long micros(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000L + now.tv_nsec / 1000;
}

/* The length of one reply, or -1. */
static long fetch(void) {
  char buffer[1 << 16];
  struct timeval patience = {.tv_sec = 5};
  long total = -1;
  int fd = socket(AF_INET, SOCK_STREAM, 0);
  setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
  setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
  if (connect(fd, (struct sockaddr *)&server, sizeof server) == 0 &&
      send(fd, selector, strlen(selector), MSG_NOSIGNAL) > 0) {
    ssize_t count;
    for (total = 0; (count = read(fd, buffer, sizeof buffer)) > 0 && total <= expected;) total += count;
    if (count < 0) total = -1;
  }
  close(fd);
  return total;
}

static void *client(void *unused) {
  for (long start = micros(), end; start < deadline; start = end) {
    failed += fetch() != expected;
    end = micros();
    long bucket = (end - start) / BUCKET_MICROS;
    buckets[bucket < BUCKETS ? bucket : BUCKETS - 1]++;
    requests++;
  }
  return unused;
}

int main(int argc, char **argv) {
  if (argc != 6) errx(2, "usage: gopher-load PORT SELECTOR LENGTH CLIENTS SECONDS");
  server.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  server.sin_port = htons(atoi(argv[1]));
  snprintf(selector, sizeof selector, "%s\r\n", argv[2]);
  expected = atol(argv[3]);
  int clients = atoi(argv[4]);
  if (clients < 1 || clients > MOST_CLIENTS) errx(2, "CLIENTS must be from 1 to %d", MOST_CLIENTS);
  long start = micros();
  deadline = start + atol(argv[5]) * 1000000;

  pthread_t threads[MOST_CLIENTS];
  for (int i = 0; i < clients; i++)
    if (pthread_create(&threads[i], NULL, client, NULL)) errx(1, "cannot start a thread");
  for (int i = 0; i < clients; i++) pthread_join(threads[i], NULL);

  int bucket = 0;
  for (long seen = 0; seen * 100 < requests * 99; bucket++) seen += buckets[bucket];
  printf("result %ld %ld %ld %ld %d\n", requests, failed, (requests - failed) * expected, micros() - start,
         bucket * BUCKET_MICROS);
  return 0;
}
