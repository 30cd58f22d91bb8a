#include "studio/http_server.h"

#include <atomic>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>
#include <limits>
#include <list>
#include <thread>

#include "graph/text.h"
#include "studio/problem.h"

namespace triad::studio {
namespace {

namespace http = boost::beast::http;

constexpr std::size_t kMostClients = 256;
constexpr std::size_t kMostHeaderBytes = 60 << 10;

template <typename Text>
std::string_view ViewOf(const Text& text) {
  return {text.data(), text.size()};
}

Problem TooLarge(std::size_t most_bytes) {
  return {Status::kContentTooLarge, fmt::format("body is longer than {} bytes", most_bytes)};
}

Problem HeaderTooLarge() {
  return {Status::kHeaderTooLarge, "URL and header are too long",
          "Send a long query in the body of a POST."};
}

// `input` holds what has been received and not parsed, which may be the start of the next request.
class IncomingRequest : public Request {
 public:
  IncomingRequest(const Socket& client, std::string& input) : client_(&client), input_(&input) {
    parser_.header_limit(kMostHeaderBytes);
    parser_.body_limit(std::numeric_limits<std::uint64_t>::max());
    const auto deadline = Clock::now() + kPatience;
    while (!parser_.is_header_done()) {
      Advance(deadline);
    }
  }

  std::string_view method() const override {
    return is_head() ? "GET" : ViewOf(parser_.get().method_string());
  }
  std::string_view target() const override { return ViewOf(parser_.get().target()); }
  std::string_view Header(std::string_view name) const override {
    return ViewOf(parser_.get()[{name.data(), name.size()}]);
  }
  int socket() const override { return client_->descriptor(); }

  std::string ReadBody(std::size_t most_bytes) override {
    if (parser_.content_length().value_or(0) > most_bytes) {
      throw TooLarge(most_bytes);
    }
    if (!Header("Content-Encoding").empty()) {
      throw Problem(Status::kUnsupportedMediaType, "body must not be compressed");
    }
    if (EqualsIgnoringAsciiCase(Header("Expect"), "100-continue")) {
      client_->Send("HTTP/1.1 100 Continue\r\n\r\n");
    }
    while (!parser_.is_done()) {
      Advance(Clock::now() + kPatience);
      if (parser_.get().body().size() > most_bytes) {
        throw TooLarge(most_bytes);
      }
    }
    return std::move(parser_.get().body());
  }

  bool is_head() const { return parser_.get().method() == http::verb::head; }
  bool AllowsAnother() const {
    return parser_.is_done() && parser_.keep_alive() && parser_.get().version() > 10;
  }

 private:
  void Advance(Clock::time_point deadline) {
    boost::beast::error_code error = http::error::need_more;
    if (!input_->empty()) {
      error = {};
      input_->erase(0,
                    parser_.put(boost::asio::const_buffer(input_->data(), input_->size()), error));
    }
    if (error == http::error::need_more) {
      // The parser has no limit of its own on the header of a chunk.
      if (input_->size() > kMostHeaderBytes) {
        throw HeaderTooLarge();
      }
      std::array<char, 16384> piece{};
      input_->append(piece.data(), client_->Receive(piece, deadline));
    } else if (error == http::error::header_limit) {
      throw HeaderTooLarge();
    } else if (error) {
      throw Problem(Status::kBadRequest, "request is not valid HTTP: " + error.message());
    }
  }

  const Socket* client_;
  std::string* input_;
  http::request_parser<http::string_body> parser_;
};

std::string HeadOf(const Response& response, bool stays_open) {
  const auto code = static_cast<unsigned>(response.status);
  std::string head = fmt::format("HTTP/1.1 {} {}\r\n", code,
                                 ViewOf(http::obsolete_reason(http::int_to_status(code))));
  Fields fields = response.headers;
  if (!response.media_type.empty()) {
    fields.emplace_back("Content-Type", response.media_type);
  }
  if (!response.stream && response.status != Status::kNoContent) {
    fields.emplace_back("Content-Length", std::to_string(response.body.size()));
  }
  if (!stays_open) {
    fields.emplace_back("Connection", "close");
  }
  for (auto& [name, value] : fields) {
    std::erase_if(value, [](char c) { return c == '\r' || c == '\n'; });
    head += fmt::format("{}: {}\r\n", name, value);
  }
  return head + "\r\n";
}

void SendLast(const Socket& client, const Response& response) {
  client.Send(HeadOf(response, false) + response.body);
}

// Whether the connection can take another.
bool AnswerOne(const Socket& client, std::string& input, const Handler& handler) {
  try {
    IncomingRequest request(client, input);
    const Response response = handler(request);
    const bool stays_open = request.AllowsAnother() && !response.stream;
    client.Send(HeadOf(response, stays_open));
    if (request.is_head()) {
      return stays_open;
    }
    if (response.stream) {
      response.stream([&](std::string_view piece) { client.Send(piece); });
    }
    client.Send(response.body);
    return stays_open;
  } catch (const Problem& problem) {
    SendLast(client, problem.ToResponse());
    return false;
  }
}

// Whatever goes wrong with one client is the end of that connection alone.
template <typename Work>
void Contained(const Work& work) {
  try {
    work();
  } catch (const ClientLeft&) {
    return;
  } catch (const std::exception& error) {
    fmt::print(stderr, "triad: {}\n", error.what());
  }
}

class Conversation {
 public:
  Conversation(Socket client, const Handler& handler)
      : client_(std::move(client)), thread_([this, &handler] { Run(handler); }) {}
  Conversation(const Conversation&) = delete;
  Conversation& operator=(const Conversation&) = delete;
  ~Conversation() { thread_.join(); }

  bool is_over() const { return is_over_; }
  void HangUp() const { client_.HangUp(); }

 private:
  void Run(const Handler& handler) {
    Contained([&] {
      std::string input;
      while (AnswerOne(client_, input, handler)) {
      }
      client_.FinishGently();
    });
    HangUp();
    is_over_ = true;
  }

  Socket client_;
  std::atomic<bool> is_over_ = false;
  std::thread thread_;
};

}  // namespace

void ServeHttp(const Socket& listener, const Handler& handler,
               const std::function<bool()>& goes_on) {
  constexpr std::chrono::milliseconds kTick{100};
  std::list<Conversation> conversations;
  while (goes_on()) {
    Contained([&] {
      std::optional<Socket> client = listener.Accept(Clock::now() + kTick);
      conversations.remove_if(std::mem_fn(&Conversation::is_over));
      if (client && conversations.size() < kMostClients) {
        conversations.emplace_back(std::move(*client), handler);
      } else if (client) {
        SendLast(*client, Problem(Status::kUnavailable, "too many clients").ToResponse());
      }
    });
  }
  for (const Conversation& conversation : conversations) {
    conversation.HangUp();
  }
}

}  // namespace triad::studio
