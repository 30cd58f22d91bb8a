// HTTP/1.1, with a thread for each connection.
#pragma once

#include <functional>

#include "studio/http.h"
#include "studio/socket.h"

namespace triad::studio {

// It runs in many threads at once, and throws nothing but ClientLeft.
using Handler = std::function<Response(Request&)>;

// Asks `goes_on` several times a second. When that says no, it hangs up on all clients, and returns
// once their threads have ended.
void ServeHttp(const Socket& listener, const Handler& handler,
               const std::function<bool()>& goes_on);

}  // namespace triad::studio
