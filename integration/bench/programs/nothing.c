/*
 * A FastCGI responder that does nothing, which shows what nginx alone costs.
 * Descriptor 0 is a listening socket, and the argument is a file to answer with.
 * It serves only nginx, which writes a GET in one piece and waits for the reply.
 */
#define _GNU_SOURCE
#include <err.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <unistd.h>

enum { HEADER = 8, MOST_BODY = 60000, EVENTS = 64 };

static size_t make_reply(const char *path, char *reply) {
  static const char end[3 * HEADER] = {1, 6, 0, 1, 0, 0, 0, 0, 1, 3, 0, 1, 0, 8};
  static char body[MOST_BODY];
  FILE *file = fopen(path, "rb");
  if (!file) err(1, "%s", path);
  size_t size = fread(body, 1, sizeof body, file);
  fclose(file);
  size_t head = sprintf(reply + HEADER, "Content-Type: text/html\r\nContent-Length: %zu\r\n\r\n", size);
  size_t length = head + size;
  memcpy(reply, (char[HEADER]){1, 6, 0, 1, length >> 8, length & 0xff}, HEADER);
  memcpy(reply + HEADER + head, body, size);
  memcpy(reply + HEADER + length, end, sizeof end);
  return HEADER + length + sizeof end;
}

static void watch(int poller, int fd) {
  if (epoll_ctl(poller, EPOLL_CTL_ADD, fd, &(struct epoll_event){EPOLLIN, {.fd = fd}})) err(1, "epoll_ctl");
}

int main(int argc, char **argv) {
  static char reply[1 << 16], request[1 << 16];
  if (argc != 2) errx(2, "usage: nothing FILE");
  signal(SIGPIPE, SIG_IGN);
  ssize_t length = make_reply(argv[1], reply);
  int poller = epoll_create1(0);
  watch(poller, 0);
  struct epoll_event events[EVENTS];
  for (int count; (count = epoll_wait(poller, events, EVENTS, -1)) >= 0;) {
    for (int i = 0; i < count; i++) {
      int fd = events[i].data.fd;
      if (fd == 0) {
        watch(poller, accept(0, NULL, NULL));
      } else if (read(fd, request, sizeof request) <= 0 || write(fd, reply, length) != length) {
        close(fd);
      }
    }
  }
  err(1, "epoll_wait");
}
