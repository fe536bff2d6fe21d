"""Reads OpenQASM 3 as a Qiskit circuit.

Qiskit's importer takes milliseconds for each line, and a study of a whole chip has several hundred thousand.
So the few statements that a circuit for one of IBM's chips consists of are read here, and any other text goes to the importer.
"""

import re
from contextlib import ExitStack
from typing import Any

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm3

_HEADER = re.compile(r'OPENQASM 3\.0;\s*include "stdgates\.inc";')
_ECR = "gate ecr a, b { s a; rx(pi/2) b; cx a, b; x a; }"
_GATE = re.compile(r"(?:(x|sx|reset|cz|cx|ecr)|(rz|rx)\((-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)\)) \$(\d+)(?:, \$(\d+))?;")
_BITS = re.compile(r"bit\[(\d+)\] (\w+);")
_MEASURE = re.compile(r"(\w+)\[(\d+)\] = measure \$(\d+);")
_BRANCH = re.compile(r"if \((!?)(\w+)\[(\d+)\]\) \{")


def loads(text: str) -> Any:
    """A chip's qubits become the one register q, without which Qiskit cannot schedule a circuit or decouple it."""
    code = re.sub(r"//.*", "", text).strip()
    qubits = [int(number) for number in re.findall(r"\$(\d+)", code)]
    if not qubits:
        return qasm3.loads(text)
    circuit = QuantumCircuit(QuantumRegister(max(qubits) + 1, "q"))
    if (header := _HEADER.match(code)) and _read(code[header.end() :].replace(_ECR, ""), circuit):
        return circuit
    imported = qasm3.loads(text)
    return QuantumCircuit(*circuit.qregs, imported.clbits, *imported.cregs).compose(imported)


def _read(code: str, circuit: Any) -> bool:
    """Add the statements to the circuit, or return False at the first of another kind."""
    registers: dict[str, Any] = {}
    branches: list[ExitStack] = []
    *statements, rest = map(str.strip, re.split(r"(?<=[;{}])", code))
    for statement in statements:
        if found := _GATE.fullmatch(statement):
            fixed, rotation, angle, *operands = found.groups()
            angles = [float(angle)] if rotation else []
            getattr(circuit, fixed or rotation)(*angles, *(int(qubit) for qubit in operands if qubit))
        elif found := _BITS.fullmatch(statement):
            registers[found[2]] = ClassicalRegister(int(found[1]), found[2])
            circuit.add_register(registers[found[2]])
        elif found := _MEASURE.fullmatch(statement):
            circuit.measure(int(found[3]), registers[found[1]][int(found[2])])
        elif found := _BRANCH.fullmatch(statement):
            branches.append(ExitStack())
            branches[-1].enter_context(circuit.if_test((registers[found[2]][int(found[3])], not found[1])))
        elif statement == "}" and branches:
            branches.pop().close()
        else:
            return False
    return not rest and not branches
