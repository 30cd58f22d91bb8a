// /odata: reads go to triad.odata as they come, and writes become add, replace and delete.

#include <fmt/format.h>

#include "graph/json.h"
#include "graph/text.h"
#include "studio/entity_set.h"
#include "studio/problem.h"
#include "studio/routes.h"
#include "studio/url.h"

namespace triad::studio {
namespace {

// Those of $metadata, which alone knows what may be an entity set.
constexpr const char* kEntitySets = R"sql(
  SELECT coalesce(json_agg(json_build_object('name', name[1], 'kind', 'EntitySet', 'url', name[1])), '[]')
  FROM regexp_matches(triad.odata('$metadata') #>> '{}', '<EntitySet Name="([^"]+)"', 'g') AS name)sql";

class ODataRequest {
 public:
  ODataRequest(Exchange& exchange, std::string_view resource)
      : exchange_(&exchange), resource_(resource), decoded_(PercentDecode(resource)) {
    for (std::string& option : SplitQuery(exchange.request().query())) {
      const auto [name, value] = DecodeOption(option);
      if (name == "key" && exchange.Is("POST")) {
        key_ = value;
      } else if (name != "$format" || !IsOwnFormat(value)) {
        options_.push_back(std::move(option));
      }
    }
  }

  Response Answer() {
    if (exchange_->Is("GET")) {
      return Read();
    }
    const bool is_set = !decoded_.empty() && decoded_ != "$metadata" &&
                        decoded_.find_first_of("(/") == std::string::npos;
    if (is_set && exchange_->Is("POST")) {
      return Add();
    }
    if (IsEntity() && (exchange_->Is("PATCH") || exchange_->Is("DELETE"))) {
      const std::string_view version = exchange_->request().Header("If-Match");
      if (!version.empty() && version != "*") {
        throw Problem(Status::kPreconditionFailed, "entities have no ETag", "Leave out If-Match.");
      }
      return exchange_->Is("PATCH") ? Replace() : Delete();
    }
    throw WrongMethod(exchange_->request(),
                      is_set ? "GET, POST" : (IsEntity() ? "GET, PATCH, DELETE" : "GET"));
  }

 private:
  Database& database() { return exchange_->database(); }
  bool IsEntity() const { return decoded_.ends_with(')'); }
  bool IsOwnFormat(std::string_view format) const {
    Consume(format, "application/");
    return format.substr(0, format.find(';')) == (decoded_ == "$metadata" ? "xml" : "json");
  }
  bool Prefers(std::string_view preference) const {
    return exchange_->request().Header("Prefer").find(preference) != std::string_view::npos;
  }
  std::string SetName() const { return PercentEncode(decoded_.substr(0, decoded_.find('(')), "$"); }
  std::string Root() const {
    return exchange_->service().gate.OriginOf(exchange_->request()) + "/odata/";
  }

  // `object` is JSON with at least one member.
  Response InContext(const std::string& fragment, std::string_view object) const {
    return JsonResponse(fmt::format(R"({{"@odata.context": {}, {})",
                                    QuoteJson(Root() + "$metadata" + fragment), object.substr(1)));
  }

  Response Read() {
    if (decoded_.empty()) {
      RefuseOptions();
      return InContext("", fmt::format(R"({{"value": {}}})", database().One(kEntitySets).value()));
    }
    const std::string result = AskOData(
        database(),
        fmt::format("{}{}{}", resource_, options_.empty() ? "" : "?", fmt::join(options_, "&")));
    if (result.starts_with('"')) {
      return {Status::kOk, "application/xml", std::string(ParseJson(result).text())};
    }
    if (!result.starts_with('{')) {
      return {Status::kOk, "text/plain", result};
    }
    return InContext("#" + SetName() + (IsEntity() ? "/$entity" : ""), result);
  }

  Response Add() {
    RefuseOptions();
    const Value body = exchange_->ReadJson();
    const Value document(DocumentOf(database(), body));
    const EntitySet set(database(), SetName());
    const Cell key = key_ || document.Find("@id") != nullptr ? key_ : set.KeyProperty();
    const std::string id = Edit("add", document, set.type(), key);
    Response response = Prefers("return=minimal") ? Response{Status::kNoContent} : Show(id);
    if (response.status == Status::kOk) {
      response.status = Status::kCreated;
    }
    for (const char* header : {"Location", "OData-EntityId"}) {
      response.headers.emplace_back(header, Root() + set.PathOf(id));
    }
    return response;
  }

  Response Replace() {
    RefuseOptions();
    const Value body = exchange_->ReadJson();
    Map document = DocumentOf(database(), body);
    const std::string id = EntityId();
    if (const Cell stated = TextOfMember(body, "@id"); !stated) {
      document.emplace_back("@id", Value::String(id));
    } else if (*stated != id) {
      throw Problem(Status::kBadRequest,
                    "\"@id\" in the body is not that of the entity in the URL");
    }
    Edit("replace", Value(std::move(document)), EntitySet(database(), SetName()).type(), {});
    return Prefers("return=representation") ? Show(id) : Response{Status::kNoContent};
  }

  Response Delete() {
    RefuseOptions();
    database().One("SELECT triad.delete($1)", {EntityId()});
    return {Status::kNoContent};
  }

  std::string EntityId() {
    const Value entity = ParseJson(AskOData(database(), std::string(resource_)));
    return TextOfMember(entity, "@id").value();
  }

  std::string Edit(std::string_view function, const Value& document, const Cell& type,
                   const Cell& key) {
    return database()
        .One(fmt::format("SELECT triad.{}($1::text, $2::text, $3::text)", function),
             {FormatJson(document), type, key})
        .value();
  }

  Response Show(const std::string& id) {
    // Another writer may have deleted it since.
    const Cell entity =
        database().One("SELECT coalesce(triad.get($1), jsonb_build_object('@id', $1))", {id});
    return InContext("#" + SetName() + "/$entity", entity.value());
  }

  void RefuseOptions() const {
    if (!options_.empty()) {
      throw Problem(Status::kNotImplemented,
                    fmt::format("option \"{}\" is not supported in this request",
                                Abbreviate(DecodeOption(options_.front()).first)));
    }
  }

  Exchange* exchange_;
  std::string_view resource_;
  std::string decoded_;
  std::vector<std::string> options_;
  Cell key_;
};

}  // namespace

Response AnswerOData(Exchange& exchange, std::string_view rest) {
  Consume(rest, "/");
  if (Consume(rest, "$schema") || Consume(rest, "%24schema")) {
    return AnswerDefinition(exchange, rest);
  }
  return ODataRequest(exchange, rest).Answer();
}

}  // namespace triad::studio
