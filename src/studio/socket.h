// TCP sockets on which no wait is endless.
#pragma once

#include <chrono>
#include <cstddef>
#include <optional>
#include <span>
#include <string_view>
#include <utility>

#include "studio/url.h"

namespace triad::studio {

using Clock = std::chrono::steady_clock;

class Socket {
 public:
  // Port 0 is any that is free.
  static Socket Listen(const Authority& address);

  explicit Socket(int descriptor) : descriptor_(descriptor) {}
  Socket(Socket&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
  Socket& operator=(Socket&&) = delete;
  ~Socket();

  int descriptor() const { return descriptor_; }
  int Port() const;

  // Nothing, if nobody has come by then.
  std::optional<Socket> Accept(Clock::time_point deadline) const;

  // These two throw ClientLeft if the peer has gone, or has not moved in time.
  std::size_t Receive(std::span<char> buffer, Clock::time_point deadline) const;
  void Send(std::string_view bytes) const;

  // To close with unread input would reset the connection, and could lose the peer our answer.
  void FinishGently() const;
  // Wakes whoever waits on it, from another thread.
  void HangUp() const;

 private:
  int descriptor_;
};

// How long a peer may keep us waiting.
inline constexpr std::chrono::seconds kPatience{30};

// Whether `descriptor` became ready for `events` of poll(2) in time. Throws ClientLeft as soon as
// the socket `client` hangs up; -1 is none.
bool WaitFor(int descriptor, short events, Clock::time_point deadline, int client = -1);

}  // namespace triad::studio
