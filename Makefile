# Every target sets up what it needs under build/.
SUPPORTED := 5.3 5.2 4.5 4.2
AVAILABLE := $(shell bash tools/environment.sh --list)
# The bpy wheel for the zip, the demo, the benchmark and a plain `make test`.
BPY ?= $(firstword $(AVAILABLE) $(SUPPORTED))
OTHERS := $(filter-out $(BPY),$(SUPPORTED))

CORE := build/venv/core
WHEEL := build/venv/$(BPY)
ZIP := dist/exact_rotate.zip
export STRICT

.PHONY: demo test test-matrix lint test-core test-window bench pictures zip clean
.PRECIOUS: build/venv/%/ready

demo: zip
	$(WHEEL)/bin/python tools/demo.py $(ZIP) dist

zip: $(WHEEL)/ready
	$(WHEEL)/bin/python tools/extension.py $(ZIP)

# The window tests take the longest, so with several jobs they start first.
# STRICT=1 adds the other versions, and makes a failure of whatever this machine cannot test.
test: test-window lint test-core test-blender-$(BPY) $(if $(STRICT),$(OTHERS:%=test-short-%))
	$(if $(STRICT),,@echo "Not tested: Blender $(OTHERS). make test STRICT=1 tests those too.")

test-matrix: test-window lint test-core $(SUPPORTED:%=test-blender-%)

lint: $(CORE)/ready
	$(CORE)/bin/ruff check .
	$(CORE)/bin/ruff format --check .
	$(CORE)/bin/python tools/check_types.py

test-core: $(CORE)/ready
	$(CORE)/bin/pytest tests/core

test-blender-%: build/venv/%/ready
	build/venv/$*/bin/pytest tests/blender

test-short-%: build/venv/%/ready
	build/venv/$*/bin/pytest tests/blender -m every_version

# Waiting for the zip as a prerequisite would lose it its place at the head of the jobs.
test-window: $(WHEEL)/ready $(CORE)/ready
	$(MAKE) zip
	$(CORE)/bin/pytest tests/window

bench: zip
	$(WHEEL)/bin/python tests/benchmarks/run.py $(ZIP) $(ONLY)

pictures: export FOR_THE_MANUAL = 1
pictures: test-window
	for name in object vertices corner proportional door hinge lamp gears vehicle lay_flat bolt ring fan keys; do \
	cp build/screenshots/manual_$$name.png docs/images/$$name.png || exit; done

build/venv/%/ready: tools/environment.sh
	@bash tools/environment.sh $(@D)

clean:
	rm -rf build dist
