#include "studio/socket.h"

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <memory>
#include <thread>

#include "cli/failure.h"

namespace triad::studio {
namespace {

constexpr int kFlags = SOCK_NONBLOCK | SOCK_CLOEXEC;

void SwitchOn(int descriptor, int level, int option) {
  const int on = 1;
  setsockopt(descriptor, level, option, &on, sizeof on);
}

bool WouldBlock() { return errno == EAGAIN || errno == EINTR; }

}  // namespace

bool WaitFor(int descriptor, short events, Clock::time_point deadline, int client) {
  constexpr std::chrono::milliseconds kLongestPoll = std::chrono::hours(1);
  std::array<pollfd, 2> watched{{{descriptor, events, 0}, {client, POLLRDHUP, 0}}};
  do {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now());
    const auto timeout = std::clamp(left, std::chrono::milliseconds(0), kLongestPoll);
    if (poll(watched.data(), watched.size(), static_cast<int>(timeout.count())) > 0) {
      if (watched[1].revents != 0) {
        throw ClientLeft();
      }
      return true;
    }
  } while (Clock::now() < deadline);
  return false;
}

Socket Socket::Listen(const Authority& address) {
  const auto failure = [&](const char* reason) {
    return cli::Failure(cli::Exit::kEnvironment, "cannot listen on {}: {}", address.ToString(),
                        reason);
  };
  addrinfo wanted{};
  wanted.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  const std::string port = std::to_string(address.port.value_or(0));
  if (const int error = getaddrinfo(address.host.c_str(), port.c_str(), &wanted, &found)) {
    throw failure(gai_strerror(error));
  }
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(found, freeaddrinfo);
  Socket listener(socket(found->ai_family, SOCK_STREAM | kFlags, 0));
  SwitchOn(listener.descriptor_, SOL_SOCKET, SO_REUSEADDR);
  if (bind(listener.descriptor_, found->ai_addr, found->ai_addrlen) != 0 ||
      listen(listener.descriptor_, SOMAXCONN) != 0) {
    throw failure(errno == EADDRINUSE ? "the port is taken; --http-port names another"
                                      : std::strerror(errno));
  }
  return listener;
}

Socket::~Socket() {
  if (descriptor_ >= 0) {
    close(descriptor_);
  }
}

int Socket::Port() const {
  // The port is at the same place in the addresses of both families.
  sockaddr_in6 address{};
  socklen_t size = sizeof address;
  getsockname(descriptor_, reinterpret_cast<sockaddr*>(&address), &size);
  return ntohs(address.sin6_port);
}

std::optional<Socket> Socket::Accept(Clock::time_point deadline) const {
  if (!WaitFor(descriptor_, POLLIN, deadline)) {
    return std::nullopt;
  }
  const int client = accept4(descriptor_, nullptr, nullptr, kFlags);
  if (client < 0) {
    // Out of descriptors, the listener stays ready, and we would spin.
    if (errno == EMFILE || errno == ENFILE) {
      std::this_thread::sleep_until(deadline);
    }
    return std::nullopt;
  }
  SwitchOn(client, IPPROTO_TCP, TCP_NODELAY);
  SwitchOn(client, SOL_SOCKET, SO_KEEPALIVE);
  return Socket(client);
}

std::size_t Socket::Receive(std::span<char> buffer, Clock::time_point deadline) const {
  while (Clock::now() < deadline && WaitFor(descriptor_, POLLIN, deadline)) {
    const auto count = recv(descriptor_, buffer.data(), buffer.size(), 0);
    if (count > 0) {
      return static_cast<std::size_t>(count);
    }
    if (count == 0 || !WouldBlock()) {
      break;
    }
  }
  throw ClientLeft();
}

void Socket::Send(std::string_view bytes) const {
  while (!bytes.empty()) {
    const auto count = send(descriptor_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (count >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(count));
    } else if (!WouldBlock() || !WaitFor(descriptor_, POLLOUT, Clock::now() + kPatience)) {
      throw ClientLeft();
    }
  }
}

void Socket::FinishGently() const {
  constexpr std::chrono::seconds kLinger{5};
  shutdown(descriptor_, SHUT_WR);
  const auto deadline = Clock::now() + kLinger;
  std::array<char, 16384> unwanted{};
  while (Clock::now() < deadline && WaitFor(descriptor_, POLLIN, deadline) &&
         recv(descriptor_, unwanted.data(), unwanted.size(), 0) > 0) {
  }
}

void Socket::HangUp() const { shutdown(descriptor_, SHUT_RDWR); }

}  // namespace triad::studio
