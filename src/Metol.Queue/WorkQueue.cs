using System.Globalization;
using System.Text.Json.Nodes;
using Metol.Photos.Batches;
using Metol.Recipes;
using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;
using NATS.Client.KeyValueStore;

namespace Metol.Queue;

/// <summary>A JetStream work queue of jobs, and a key-value bucket of their states. It uses nothing newer than NATS 2.9.</summary>
internal sealed class WorkQueue
{
    /// <summary>A job whose worker has been silent for this long goes to another.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);
    public static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    private readonly NatsJSContext stream;
    private readonly INatsKVStore states;
    private readonly string subject;

    private WorkQueue(NatsJSContext stream, INatsKVStore states, INatsJSConsumer jobs, string subject) => (this.stream, this.states, Jobs, this.subject) = (stream, states, jobs, subject);

    public INatsJSConsumer Jobs { get; }

    /// <summary>Connects, makes whatever the server does not have yet, and runs some work.</summary>
    public static async Task<TResult> UseAsync<TResult>(QueueAddress address, Func<WorkQueue, Task<TResult>> work, CancellationToken cancellation)
    {
        try
        {
            await using var connection = new NatsConnection(address.ToOptions());
            await connection.ConnectAsync();
            var (stream, name, subject) = (new NatsJSContext(connection), $"metol-{address.Name}", $"metol.{address.Name}.jobs");
            await stream.CreateStreamAsync(new(name, [subject]) { Retention = StreamConfigRetention.Workqueue, Storage = StreamConfigStorage.File }, cancellation);
            var jobs = await stream.CreateOrUpdateConsumerAsync(name, new("workers") { AckPolicy = ConsumerConfigAckPolicy.Explicit, AckWait = Patience, MaxAckPending = 100_000 }, cancellation);
            var states = await new NatsKVContext(stream).CreateStoreAsync(new NatsKVConfig(name) { MaxAge = TimeSpan.FromDays(30) }, cancellation);
            return await work(new(stream, states, jobs, subject));
        }
        catch (Exception error) when (IsTrouble(error) && !cancellation.IsCancellationRequested)
        {
            var cause = error is NatsNoRespondersException or NatsJSApiNoResponseException ? "JetStream does not answer" : error.GetBaseException().Message.ReplaceLineEndings(" ").Replace(address.Url, address.Shown);
            throw new QueueException($"{address.Shown}: cannot use the queue ({cause}); check the address and credentials, and that the server runs as 'nats-server -js'", error);
        }
    }

    /// <summary>What a server that is away, restarting or refusing can cause.</summary>
    public static bool IsTrouble(Exception error) => error is NatsException or TimeoutException or IOException or OperationCanceledException or System.Security.Cryptography.CryptographicException;

    /// <summary>Tries again for a minute, which is enough for a server to restart.</summary>
    public static async Task InsistAsync(Func<Task> action, CancellationToken cancellation)
    {
        for (var started = Environment.TickCount64; ; await Task.Delay(Pause, cancellation))
        {
            try
            {
                await action();
                return;
            }
            catch (Exception error) when (IsTrouble(error) && Environment.TickCount64 - started < 60_000)
            {
                cancellation.ThrowIfCancellationRequested();
            }
        }
    }

    /// <summary>Queues jobs and returns the name of their batch. Each has an id, so that sending one twice queues it once.</summary>
    public async Task<string> SubmitAsync(IReadOnlyList<DevelopJob> jobs, SharedRoot root, CancellationToken cancellation)
    {
        var batch = string.Create(CultureInfo.InvariantCulture, $"{DateTime.UtcNow:yyyyMMdd-HHmmss}-{Random.Shared.Next(1 << 16):x4}");
        foreach (var (index, job) in jobs.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            var message = job.ToJson(root.ToRelative);
            (message["batch"], message["index"]) = (batch, index);
            var state = JobState.Queued(batch, index, (string)message["input"]!, (string?)message["output"]);

            // A state without its job would wait for ever, so an interruption is not allowed between the two.
            await WriteAsync(state, default);
            await InsistAsync(async () => _ = (await stream.PublishAsync(subject, message.ToText(), opts: new() { MsgId = state.Key })).Error is { } refusal ? throw new NatsJSApiException(refusal) : 0, default);
        }

        return batch;
    }

    public Task WriteAsync(JobState state, CancellationToken cancellation) =>
        InsistAsync(() => states.PutAsync(state.Key, state.ToJson().ToText(), cancellationToken: cancellation).AsTask(), cancellation);

    /// <summary>The states of one batch or of all, oldest first.</summary>
    public async Task<List<JobState>> ReadAsync(string? batch, CancellationToken cancellation)
    {
        var found = new Dictionary<string, JobState>();
        var options = new NatsKVWatchOpts { IgnoreDeletes = true, OnNoData = _ => ValueTask.FromResult(true) };
        await foreach (var entry in states.WatchAsync<string>($"{batch ?? "*"}.*", opts: options, cancellationToken: cancellation))
        {
            found[entry.Key] = JobState.FromJson(JsonNode.Parse(entry.Value!)!);
            if (entry.Delta == 0)
            {
                break;
            }
        }

        cancellation.ThrowIfCancellationRequested();
        return [.. found.Values.OrderBy(state => state.Batch, StringComparer.Ordinal).ThenBy(state => state.Index)];
    }

    /// <summary>Reports each job of a batch once, as it finishes, until all have. It asks afresh each time, and so outlives a restart of the server.</summary>
    public async Task FollowAsync(string batch, Action<JobState> finished, CancellationToken cancellation)
    {
        var reported = new HashSet<int>();
        while (true)
        {
            List<JobState> all = [];
            await InsistAsync(async () =>
            {
                using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
                limit.CancelAfter(Patience);
                all = await ReadAsync(batch, limit.Token);
            }, cancellation);
            all.FindAll(state => state.Result is not null && reported.Add(state.Index)).ForEach(finished);
            if (reported.Count >= all.Count)
            {
                return;
            }

            await Task.Delay(Pause * (0.3 + all.Count / 2000.0), cancellation);
        }
    }
}
