# make, make install and make installcheck are plain PGXS. The targets for developers install what
# they need first, so they have to work where there is no PGXS yet.
TASKS = demo studio page test lint format bench fuzz deb

ifneq ($(filter $(TASKS),$(MAKECMDGOALS)),)

.PHONY: $(TASKS)
.NOTPARALLEL:
$(TASKS):
	@scripts/$@

else

EXTENSION_VERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" control/triad.control)
EXTENSION_SCRIPT = control/triad--$(EXTENSION_VERSION).sql
SCRIPT_PARTS = objects triples history builtins writing reading saved_queries check replication access

SOURCES := $(sort $(wildcard src/*/*.cpp src/lang/*/*.cpp))
COMMAND_SOURCES = $(filter src/cli/% src/studio/%,$(SOURCES))
RDF_PARSER = $(addprefix src/write/rdf_,feed.cpp parser.cpp terms.cpp)

# The files of a directory instantiate the same templates, so they are compiled as one unit, in
# under half the time. Those that SEPARATE matches, as src/search/% does, are compiled one by one.
separate = $(SEPARATE) $(RDF_PARSER) src/cli/main.cpp src/studio/page_route.cpp
objects_of = $(patsubst %.cpp,%.o,$(filter $(separate),$1)) \
	$(sort $(patsubst src/%/,build/units/%.o,$(dir $(filter-out $(separate),$1))))
members_of = $(filter-out $(separate),$(sort $(wildcard src/$1/*.cpp)))
COMMAND_OBJS = $(call objects_of,$(COMMAND_SOURCES))

MODULE_big = triad
MODULEDIR = extension
OBJS = $(call objects_of,$(filter-out $(COMMAND_SOURCES),$(SOURCES)))
DATA = control/triad.control $(wildcard control/triad--*--*.sql)
DATA_built = $(EXTENSION_SCRIPT)
EXTRA_CLEAN = $(wildcard src/*/*.[do] src/lang/*/*.[do]) triad build

REGRESS = $(basename $(notdir $(sort $(wildcard sql/*.sql))))
REGRESS_OPTS = --encoding=UTF8 --no-locale --outputdir=build/regress
ISOLATION = $(basename $(notdir $(sort $(wildcard test/isolation/specs/*.spec))))
ISOLATION_OPTS = --encoding=UTF8 --no-locale --inputdir=test/isolation --outputdir=build/isolation
REGRESS_PREP = build

PG_CONFIG ?= pg_config
PG_CPPFLAGS = -Isrc -isystem $(shell $(PG_CONFIG) --includedir-server) \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags serd-0))
# Full debugging information makes the build half as long again. DEBUG=-g2 asks for it.
DEBUG = -g1
# PGXS gives COPT only to the C compiler. The warning that is off takes a unit's files for headers.
PG_CXXFLAGS = -std=c++20 $(DEBUG) -Wall -Wextra -Wno-subobject-linkage $(COPT) -MMD -MP \
	-fvisibility=hidden -fvisibility-inlines-hidden
LIBRARIES = $(shell pkg-config --libs fmt libutf8proc libxxhash re2 serd-0)
SHLIB_LINK = -Wl,-Bsymbolic,-O1,--as-needed -pthread -lstdc++ -lm $(LIBRARIES)

# Bitcode for JIT would have every file compiled again, by a clang that lacks these flags.
override with_llvm = no

PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

$(EXTENSION_SCRIPT): $(SCRIPT_PARTS:%=control/%.sql)
	cat $^ >$@

# A unit is written only when its list of files changes.
UNITS = $(patsubst %.o,%.cpp,$(filter build/units/%,$(OBJS) $(COMMAND_OBJS)))
$(UNITS): build/units/%.cpp: FORCE
	@mkdir -p $(@D)
	@text=$$(printf '#include "%s"\n' $(patsubst src/%,%,$(call members_of,$*))); \
		echo "$$text" | cmp -s - $@ || echo "$$text" >$@
.PHONY: FORCE

# For the unit tests.
build/engine.a: $(call objects_of,$(filter-out src/pg/% src/studio/% src/cli/main.cpp,$(SOURCES)))
	rm -f $@
	$(AR) rcs $@ $^

build:
	mkdir -p $@

# The command. The server's own directory of programs is on nobody's PATH.
COMMAND_DIR ?= /usr/local/bin

all: triad
install: install-command
uninstall: uninstall-command
.PHONY: install-command uninstall-command

$(COMMAND_OBJS): private override CPPFLAGS += -isystem $(includedir) -DTRIAD_VERSION='"$(EXTENSION_VERSION)"'

# The command has Studio's page if "make page", which needs Node, has built it.
PAGE = $(wildcard build/page/*)
src/studio/page_route.o: $(PAGE)
src/studio/page_route.o: private override CPPFLAGS += $(if $(PAGE),-DTRIAD_PAGE_DIR='"build/page"')

triad: $(COMMAND_OBJS) $(call objects_of,$(filter src/graph/%,$(SOURCES)) $(RDF_PARSER))
	$(CXX) $(LDFLAGS) -o $@ $^ -pthread -lpq -lz $(LIBRARIES)

install-command: triad
	$(MKDIR_P) '$(DESTDIR)$(COMMAND_DIR)'
	$(INSTALL_PROGRAM) triad '$(DESTDIR)$(COMMAND_DIR)/triad'

uninstall-command:
	rm -f '$(DESTDIR)$(COMMAND_DIR)/triad'

-include $(OBJS:.o=.d) $(COMMAND_OBJS:.o=.d)

endif
