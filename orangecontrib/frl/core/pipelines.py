"""Numba optimises a function three times, and then again in each caller. Ours need it once.

This overrides private methods of Numba's, so `jit.py` imports it only where it was tested.
"""

from typing import Any

from llvmlite import binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

#: Kernels have no array expressions, inner functions or comprehensions, and nothing to free.
_NEEDLESS = {"InlineClosureLikes", "InlineOverloads", "NopythonRewrites", "IRLegalization"}


class _KernelCode(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """Left to the whole module's round."""
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        """Without the round that serves reference counts, and without unrolling loops."""
        for function in self._final_module.functions:
            if function.is_declaration:
                continue
            if function.linkage.name == "linkonce_odr":  # a helper: its unused arguments may go
                function.linkage = "internal"
            elif function.name.startswith("_ZN7cpython"):  # long, and only unpacks arguments
                function.add_function_attribute("noinline")
                function.add_function_attribute("optnone")
        options = llvm.create_pipeline_tuning_options(speed_level=3)
        options.loop_vectorization = True
        options.loop_unrolling = options.loop_interleaving = options.slp_vectorization = False
        builder = llvm.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


class _HelperCode(_KernelCode):
    def _optimize_final_module(self) -> None:
        """Callers get a raw copy. The original stays behind, marked so that no code is made."""
        self._shared_module = self._final_module.clone()
        for function in self._shared_module.functions:
            if not function.is_declaration and function.linkage.name == "external":
                function.linkage = "linkonce_odr"
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"


class KernelPipeline(Compiler):
    _code = _KernelCode

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self._code(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)

    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [step for step in pipeline.passes if step[0].__name__ not in _NEEDLESS]
        pipeline.finalize()
        return [pipeline]


class HelperPipeline(KernelPipeline):
    _code = _HelperCode
