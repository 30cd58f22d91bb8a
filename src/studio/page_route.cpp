// The files of the page, which the assembler copies into the command if "make page" has built them.

#include <algorithm>
#include <array>

#include "studio/problem.h"
#include "studio/routes.h"

#ifdef TRIAD_PAGE_DIR
#define TRIAD_BYTES_OF(file) ".incbin \"" TRIAD_PAGE_DIR "/" file "\"\n"
#else
#define TRIAD_BYTES_OF(file) ""
#endif

// Declares `symbol` as the text of a file, with a zero byte after it.
#define TRIAD_EMBED(symbol, file)                                                            \
  asm(".pushsection .rodata\n" #symbol ":\n" TRIAD_BYTES_OF(file) ".byte 0\n.popsection\n"); \
  extern "C" __attribute__((visibility("hidden"))) const char(symbol)[]

TRIAD_EMBED(triad_page_html, "index.html");
TRIAD_EMBED(triad_page_script, "studio.js");
TRIAD_EMBED(triad_page_style, "studio.css");
TRIAD_EMBED(triad_page_icon, "icon.svg");

namespace triad::studio {
namespace {

struct File {
  std::string_view path;
  const char* media_type;
  const char* text;
};

constexpr auto kFiles = std::to_array<File>({
    {"/", "text/html; charset=utf-8", triad_page_html},
    {"/page/studio.js", "text/javascript; charset=utf-8", triad_page_script},
    {"/page/studio.css", "text/css; charset=utf-8", triad_page_style},
    {"/page/icon.svg", "image/svg+xml", triad_page_icon},
});

// The editor writes its styles into the document. Stored images come as data: URLs.
constexpr const char* kPolicy =
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'";

}  // namespace

bool HasPage() { return triad_page_html[0] != '\0'; }

std::optional<Response> AnswerPage(const Request& request) {
  const auto* file = std::ranges::find(kFiles, request.path(), &File::path);
  if (file == kFiles.end()) {
    return std::nullopt;
  }
  if (request.method() != "GET") {
    throw WrongMethod(request, "GET");
  }
  if (!HasPage()) {
    throw Problem(Status::kNotFound, "this build of triad has no page",
                  "The other routes work. For the page, run make page and then make install.");
  }
  return Response{
      Status::kOk, file->media_type, file->text, {{"Content-Security-Policy", kPolicy}}};
}

}  // namespace triad::studio
