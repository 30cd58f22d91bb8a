-- A small film graph. A role is a nested object without an id, and so a part of its film.
SELECT count(*) AS people FROM triad.add('[
  {"@id": "/person/ford", "name": "Harrison Ford"},
  {"@id": "/person/fisher", "name": "Carrie Fisher"},
  {"@id": "/person/hauer", "name": "Rutger Hauer"},
  {"@id": "/person/weaver", "name": "Sigourney Weaver"},
  {"@id": "/person/mcgillis", "name": "Kelly McGillis"},
  {"@id": "/person/lucas", "name": "George Lucas"},
  {"@id": "/person/scott", "name": "Ridley Scott"},
  {"@id": "/person/weir", "name": "Peter Weir"},
  {"@id": "/person/nichols", "name": "Mike Nichols"}
]', 'Person') \gset

SELECT count(*) AS films FROM triad.add('[
  {"@id": "/film/star_wars", "name": "Star Wars", "year": 1977,
   "director": [{"@id": "/person/lucas"}],
   "role": [{"character": "Han Solo", "actor": {"@id": "/person/ford"}},
            {"character": "Leia Organa", "actor": {"@id": "/person/fisher"}}]},
  {"@id": "/film/alien", "name": "Alien", "year": 1979,
   "director": [{"@id": "/person/scott"}],
   "role": [{"character": "Ripley", "actor": {"@id": "/person/weaver"}}]},
  {"@id": "/film/blade_runner", "name": "Blade Runner", "year": 1982,
   "director": [{"@id": "/person/scott"}],
   "role": [{"character": "Rick Deckard", "actor": {"@id": "/person/ford"}},
            {"character": "Roy Batty", "actor": {"@id": "/person/hauer"}}]},
  {"@id": "/film/witness", "name": "Witness", "year": 1985,
   "director": [{"@id": "/person/weir"}],
   "role": [{"character": "John Book", "actor": {"@id": "/person/ford"}},
            {"character": "Rachel Lapp", "actor": {"@id": "/person/mcgillis"}}]},
  {"@id": "/film/working_girl", "name": "Working Girl", "year": 1988,
   "director": [{"@id": "/person/nichols"}],
   "role": [{"character": "Katharine Parker", "actor": {"@id": "/person/weaver"}}]}
]', 'Film') \gset
