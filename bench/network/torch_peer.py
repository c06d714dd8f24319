"""Trains a network of the same shape as fanfold's tabular network in PyTorch, on one thread, and prints its CPU time."""
import json
import math
import sys
import time

import torch

torch.set_num_threads(1)
spec = json.loads(sys.argv[1])
rows, numbers, waves, batch = spec["rows"], spec["numbers"], spec["numFrequencies"], spec["batchSize"]


class Network(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.frequencies = torch.nn.Parameter(0.3 * torch.randn(numbers, 1, waves))
        self.phases = torch.nn.Parameter(torch.rand(numbers, 1, waves))
        self.mixtures = torch.nn.Parameter(torch.randn(numbers, waves, 3) / math.sqrt(waves))
        self.scales = torch.nn.Parameter(torch.ones(4 * numbers))
        sizes, layers = [4 * numbers, *spec["hiddenLayers"]], []
        for inputs, outputs in zip(sizes, sizes[1:]):
            layers += [torch.nn.Linear(inputs, outputs), torch.nn.GELU(), torch.nn.Dropout(spec["dropout"])]
        self.layers = torch.nn.Sequential(*layers, torch.nn.Linear(sizes[-1], 1))

    def forward(self, x):
        heights = torch.cos(2 * math.pi * (x.T[:, :, None] * self.frequencies + self.phases))
        mixed = torch.bmm(heights, self.mixtures).transpose(0, 1).flatten(1)
        return self.layers(torch.cat([x, mixed], 1) * self.scales)[:, 0]


x = torch.randn(rows, numbers)
y = torch.sin(2 * x[:, 0]) + x[:, 1] * x[:, 2]
network = Network()
optimiser = torch.optim.AdamW(network.parameters(), 0.003, fused=True)


def train(epochs):
    for _ in range(epochs):
        for chosen in torch.randperm(rows).split(batch):
            optimiser.zero_grad()
            torch.nn.functional.mse_loss(network(x[chosen]), y[chosen]).backward()
            optimiser.step()


train(1)
started = time.process_time()
train(spec["maxEpochs"])
print(json.dumps({"cpuSeconds": time.process_time() - started, "version": torch.__version__}))
