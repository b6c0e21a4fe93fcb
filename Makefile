# make test       sets up .venv and runs the Go, C and Python tests
# make lint       runs the formatters in check mode, the linters and mypy, and fails on stale generated files
# make sanitize   runs Go's race detector and the C sanitizers
# make install    installs the C library and the command under PREFIX
# make wheel      puts an sdist and manylinux wheels in dist/; make check-wheel tries them
# make bench      compares with other solvers; see also bench-bbob, bench-papers, bench-mixed, bench-speed, bench-batch,
#                 bench-simulators, bench-asynchronous, bench-fits and bench-command

PREFIX ?= /usr/local
# Most shells leave the tilde in PREFIX=~/.local as it is.
override PREFIX := $(patsubst ~/%,$(HOME)/%,$(PREFIX))
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
PYTHON ?= python3
GO ?= go
VENV ?= .venv

BIN := $(VENV)/bin
ACTIVATED := PATH="$(abspath $(BIN)):$$PATH"
VERSION := $(shell sed -n 's/.*define GOSOLVER_VERSION "\(.*\)"/\1/p' capi/gosolver.h)
# Goes up only when a program linked with an earlier library would break.
ABI := 0
STATICCHECK := honnef.co/go/tools/cmd/staticcheck@v0.8.2
WARNINGS := -Wall -Wextra -Werror
SANITIZERS := -g -fsanitize=address,undefined -fno-sanitize-recover=all
C_TESTS := $(wildcard tests/c/*.c)
C_FILES := $(shell find capi python/extension examples tests \
	\( -name '*.[ch]' -o -name '*.cpp' \) ! -name '*_constants.h')
PYTHON_INCLUDE = $(shell $(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("include"))')

ifeq ($(shell uname),Darwin)
LINKNAME := libgosolver.dylib
SONAME := libgosolver.$(ABI).dylib
LIBRARY := libgosolver.$(VERSION).dylib
LINKING := -Wl,-install_name,@rpath/$(SONAME),-exported_symbol,_gosolver_*
else
LINKNAME := libgosolver.so
SONAME := $(LINKNAME).$(ABI)
LIBRARY := $(LINKNAME).$(VERSION)
LINKING := -Wl,-soname,$(SONAME),--version-script=$(CURDIR)/capi/exports.map
endif

.PHONY: all develop test test-go test-c test-python lint format sanitize install wheel check-wheel clean FORCE \
	bench bench-bbob bench-papers bench-mixed bench-simulators bench-speed bench-batch bench-asynchronous bench-fits bench-command
.NOTPARALLEL:

all: build/lib/$(LIBRARY) build/bin/gosolver

build/bin/gosolver: FORCE
	CGO_ENABLED=0 $(GO) build -trimpath -buildvcs=false -ldflags "-X main.version=$(VERSION)" -o $@ ./cmd/gosolver

# Go knows best whether anything has changed.
build/asan/$(LIBRARY): INSTRUMENT := -asan
.PRECIOUS: build/%/$(LIBRARY)
build/%/$(LIBRARY): FORCE
	CGO_ENABLED=1 $(GO) build $(INSTRUMENT) -buildmode=c-shared -trimpath -buildvcs=false \
		-ldflags "-extldflags '\"$(LINKING)\"'" -o $@ ./capi
	ln -sf $(LIBRARY) $(@D)/$(SONAME)
	ln -sf $(SONAME) $(@D)/$(LINKNAME)

build/asan/tests: CFLAGS += $(SANITIZERS)
build/%/tests: $(C_TESTS) build/%/$(LIBRARY)
	$(CC) -std=c99 -pedantic $(WARNINGS) $(CFLAGS) -Icapi $(C_TESTS) -L$(@D) -Wl,-rpath,"$(CURDIR)/$(@D)" \
		-lgosolver -lm -pthread -o $@

# The race detector works only in an executable at a fixed address, so here the library is linked in.
build/race/tests: $(C_TESTS) FORCE
	$(GO) build -race -buildmode=c-archive -o $(@D)/libgosolver.a ./capi
	$(CC) -no-pie -Icapi $(C_TESTS) $(@D)/libgosolver.a -lm -pthread -o $@

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# The package, editable and freshly built, with the extras that a target needs.
EDITABLE = $(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check --editable
develop: $(BIN)/python
	$(EDITABLE) '.[test,lint]'

test: test-go test-c test-python

test-go:
	$(GO) test ./...

test-c: build/lib/tests
	$<

test-python: develop
	$(ACTIVATED) $(BIN)/python -m pytest -q --numprocesses auto --maxprocesses 4 --dist loadfile

lint: develop
	$(GO) run ./gosolver/internal/generate -root . -check
	$(GO) mod tidy -diff
	! gofmt -l capi cmd gosolver tests | grep .
	$(GO) vet ./...
	$(GO) run $(STATICCHECK) ./...
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror $(C_FILES)
	$(CC) -fsyntax-only $(WARNINGS) -Icapi -I$(PYTHON_INCLUDE) python/extension/*.c

format: develop
	$(GO) generate ./...
	gofmt -w capi cmd gosolver tests
	$(BIN)/ruff format
	$(BIN)/clang-format -i $(C_FILES)

# The race detector slows the numerics tenfold, so it runs on the packages that start goroutines or take locks.
sanitize: develop build/asan/tests build/race/tests
	$(GO) test -race -short ./gosolver ./gosolver/internal/eval ./gosolver/internal/journal ./cmd/gosolver/internal/runner
	build/asan/tests
	build/race/tests
	rm -rf build/asan/gosolver && cp -R python/gosolver build/asan/
	$(CC) -shared -fPIC -O1 $(WARNINGS) $(SANITIZERS) -Icapi -I$(PYTHON_INCLUDE) python/extension/*.c \
		-o build/asan/gosolver/_core.abi3.so
	LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc PYTHONPATH=build/asan \
		$(BIN)/python -m pytest -q tests/test_minimize.py tests/test_constraints.py tests/test_session.py

# An absolute path as a replacement for sed. abspath would split it at spaces.
absolute = $(subst &,\&,$(if $(filter /%,$(firstword $1)),,$(CURDIR)/)$1)
FILL = sed -e 's|@VERSION@|$(VERSION)|g; s|@LIBRARY@|$(LIBRARY)|g; s|@SONAME@|$(SONAME)|g' \
	-e 's|@LIBDIR@|$(call absolute,$(LIBDIR))|g; s|@INCLUDEDIR@|$(call absolute,$(INCLUDEDIR))|g'
LIB = $(DESTDIR)$(LIBDIR)
DOC = $(DESTDIR)$(PREFIX)/share/doc/gosolver
install: build/lib/$(LIBRARY) build/bin/gosolver
	mkdir -p "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(INCLUDEDIR)" "$(LIB)/pkgconfig" "$(LIB)/cmake/gosolver" "$(DOC)"
	install -m 644 capi/gosolver.h capi/gosolver_constants.h "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 LICENSE NOTICE "$(DOC)"
	install -m 755 $< "$(LIB)"
	install -m 755 build/bin/gosolver "$(DESTDIR)$(BINDIR)"
	ln -sf $(LIBRARY) "$(LIB)/$(SONAME)"
	ln -sf $(SONAME) "$(LIB)/$(LINKNAME)"
	$(FILL) capi/install/gosolver.pc.in > "$(LIB)/pkgconfig/gosolver.pc"
	$(FILL) capi/install/gosolver-config.cmake.in > "$(LIB)/cmake/gosolver/gosolver-config.cmake"
	$(FILL) capi/install/gosolver-config-version.cmake.in > "$(LIB)/cmake/gosolver/gosolver-config-version.cmake"

wheel: $(BIN)/python
	$(EDITABLE) '.[wheel]'
	$(ACTIVATED) tools/build-wheels

check-wheel:
	$(ACTIVATED) tools/check-wheels

bench: $(BIN)/python
	$(EDITABLE) '.[bench]'
	$(BIN)/python -m benchmarks.peers

# PAPERS=nsqn runs one method's paper alone.
bench-papers: $(BIN)/python
	$(EDITABLE) '.[papers]'
	$(BIN)/python -m benchmarks.papers $(PAPERS)

bench-bbob bench-mixed bench-simulators bench-speed bench-batch bench-asynchronous bench-fits: bench-%: $(BIN)/python
	$(EDITABLE) '.[bench]'
	$(BIN)/python -m benchmarks.$*

bench-command: develop
	$(BIN)/python -m benchmarks.command

clean:
	rm -rf build dist python/*.egg-info python/gosolver/*.so python/gosolver/*.dylib
