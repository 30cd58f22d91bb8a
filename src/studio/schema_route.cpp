// /schema: the types, the properties, and which properties are found between which types.

#include "studio/problem.h"
#include "studio/routes.h"

namespace triad::studio {
namespace {

// Few graphs declare the ends of their properties, so these are read from a sample: some instances
// of each type, some triples of each property, and what lies one step beyond them on a link or on
// an object without a type. Every type and every property with a triple is therefore in it.
constexpr const char* kSurvey = R"(
  WITH typing AS MATERIALIZED (SELECT triad.lookup('/type/object/type') AS predicate),
  type AS MATERIALIZED (
    SELECT triad.object_key(object, value, datatype) AS number, count(*) AS instances
    FROM triad.triple WHERE predicate = (TABLE typing) GROUP BY 1),
  sample AS MATERIALIZED (
    SELECT fact.* FROM type,
      LATERAL (SELECT subject FROM triad.triple
               WHERE predicate = (TABLE typing)
                 AND triad.object_key(object, value, datatype) = type.number LIMIT 200) AS instance,
      LATERAL (SELECT DISTINCT ON (predicate) id, subject, predicate, object, value, datatype
               FROM triad.triple
               WHERE subject = instance.subject AND predicate <> (TABLE typing)) AS fact
    UNION
    SELECT fact.* FROM triad.property,
      LATERAL (SELECT id, subject, predicate, object, value, datatype FROM triad.triple
               WHERE predicate = property.number LIMIT 200) AS fact
    WHERE property.number <> (TABLE typing)),
  placed AS (
    SELECT owner.object AS from_type, owner.types AS from_types,
           NULL::bigint AS via, NULL::bigint AS link,
           sample.predicate, sample.object, sample.value, sample.datatype
    FROM sample LEFT JOIN LATERAL (
      SELECT object, count(*) OVER () AS types FROM triad.triple
      WHERE subject = sample.subject AND predicate = (TABLE typing)) AS owner ON true
    WHERE sample.subject & 1 = 0
    UNION ALL
    SELECT NULL, NULL, sample.predicate, NULL, next.* FROM sample,
      LATERAL (SELECT predicate, object, value, datatype FROM triad.triple
               WHERE subject = sample.object LIMIT 200) AS next
    WHERE (SELECT true FROM triad.triple
           WHERE subject = sample.object AND predicate = (TABLE typing) LIMIT 1) IS NULL
    UNION ALL
    SELECT NULL, NULL, NULL, sample.predicate, next.* FROM sample,
      LATERAL (SELECT predicate, object, value, datatype FROM triad.triple
               WHERE subject = sample.id LIMIT 200) AS next),
  seen AS (
    SELECT from_type, from_types, via, link, predicate,
      target.object AS to_type, target.types AS to_types,
      CASE WHEN placed.object IS NOT NULL THEN 'object'
           WHEN datatype ~ '^/type/datetime$|#(date|dateTime|gYear|gYearMonth)$' THEN 'time'
           WHEN datatype ~ '#(integer|int|long|decimal|double|float)$' THEN 'number'
           WHEN jsonb_typeof(value) = 'string' THEN 'text'
           WHEN jsonb_typeof(value) IN ('number', 'boolean') THEN jsonb_typeof(value)
           ELSE 'json' END AS holds
    FROM placed LEFT JOIN LATERAL (
      SELECT object, count(*) OVER () AS types FROM triad.triple
      WHERE subject = placed.object AND predicate = (TABLE typing)) AS target ON true),
  use AS (
    SELECT from_type, via, link, predicate, to_type, holds, count(*) AS witnesses,
      -- A rare object with two types does not lend the properties of one to the other.
      (min(from_types) > 1
       AND count(*) * 20 < (SELECT least(instances, 200) FROM type WHERE number = from_type))
      OR (min(to_types) > 1
          AND count(*) * 20 < max(count(*)) OVER (PARTITION BY from_type, via, link, predicate))
      AS is_by_chance
    FROM seen GROUP BY from_type, via, link, predicate, to_type, holds)
  SELECT json_strip_nulls(json_build_object(
    'types', ARRAY(
      SELECT json_build_object('type', triad.type_name(number), 'id', triad.id(number),
                               'instances', instances)
      FROM type ORDER BY instances DESC, number),
    'properties', ARRAY(
      SELECT to_jsonb(s) || jsonb_build_object('id', triad.id(p.number), 'master', p.master IS NULL)
      FROM triad.schema AS s JOIN triad.property AS p ON triad.property_name(p.number) = s.property
      ORDER BY p.number),
    'uses', ARRAY(
      SELECT json_build_object(
        'from', triad.type_name(from_type), 'via', triad.property_name(via),
        'link', triad.property_name(link), 'property', triad.property_name(predicate),
        'holds', holds, 'to', triad.type_name(to_type))
      FROM use WHERE is_by_chance IS NOT TRUE
      ORDER BY predicate, witnesses DESC, from_type, via, link, to_type, holds))))";

}  // namespace

Response AnswerSchema(Exchange& exchange) {
  if (!exchange.Is("GET")) {
    throw WrongMethod(exchange.request(), "GET");
  }
  return exchange.Result(exchange.database().One(kSurvey));
}

}  // namespace triad::studio
